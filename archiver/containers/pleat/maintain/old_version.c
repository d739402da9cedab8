#include "archiver/containers/pleat/maintain/old_version.h"

#include "formats/pleat/checked_times.h"

bool old_version_load(old_version *self, const commit *version, failure *why)
{
    directory_free(&self->listed);
    arena_free(&self->names.pool);
    self->names = (memory_budget){.limit = self->index->memory->limit};
    self->entries.count = 0;
    if (!solid_index_directory(self->index, version, &self->listed, why))
        return false;
    for (size_t page = 0; page < self->listed.entries.pages.count; page++) {
        span bytes;
        if (!solid_index_bytes(self->index, self->listed.entries.pages.items[page].where, &bytes,
                               why) ||
            !entries_of_page(bytes, &self->listed, page, &self->entries, &self->names, why))
            return false;
    }
    read_checked_times(version, self->entries.items, self->entries.count);
    return true;
}

void old_version_free(old_version *self)
{
    directory_free(&self->listed);
    arena_free(&self->names.pool);
    array_free(&self->entries);
}
