#include "archiver/write/update/link_changes.h"

#include "archiver/names/paths.h"

static const char *first_name_of(const link_changes *self, size_t index)
{
    return self->old->first_name(self->old, catalog_at(self->old, index));
}

static bool was_unlinked(const link_changes *self, size_t index, const disk_file *file)
{
    const char *first = first_name_of(self, index);
    if (strcmp(first, catalog_at(self->old, index)->name) == 0)
        return false;
    const disk_file *other = survey_find(self->found, name_without_root(first));
    return other != NULL ? !are_hard_links(file, other) : !file->has_other_names;
}

bool link_changes_check(link_changes *self, size_t index, const disk_file *file, bool *has_changed,
                        failure *why)
{
    *has_changed = self->old->first_name != NULL && was_unlinked(self, index, file);
    if (self->old->first_name == NULL || !file->has_other_names)
        return true;
    const uint32_t *earlier = identity_table_find(&self->first_entries, file);
    if (earlier == NULL)
        return identity_table_set(&self->first_entries, file, (uint32_t)index, why);
    *has_changed |= strcmp(first_name_of(self, *earlier), first_name_of(self, index)) != 0;
    return true;
}

void link_changes_free(link_changes *self)
{
    identity_table_free(&self->first_entries);
}
