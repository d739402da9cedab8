#include "archiver/containers/pleat/maintain/old_version.h"

#include "formats/pleat/checked_times.h"

bool old_version_load(old_version *self, const commit *version, failure *why)
{
    arena_free(&self->names.pool);
    self->names = (memory_budget){.limit = self->pages.index->memory->limit};
    self->entries.count = 0;
    const bool ok = page_reader_directory(&self->pages, version, &self->directory, why) &&
                    page_reader_all_entries(&self->pages, &self->directory.listed, &self->entries,
                                            &self->names, why);
    read_checked_times(version, self->entries.items, self->entries.count);
    return ok;
}

void old_version_free(old_version *self)
{
    page_reader_free(&self->pages);
    version_directory_free(&self->directory);
    arena_free(&self->names.pool);
    array_free(&self->entries);
}
