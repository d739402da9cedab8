#include "archiver/write/update/hollow_folders.h"

#include "archiver/names/paths.h"

static uint32_t *find_folder(const hollow_folders *self, const entry *old)
{
    const char *name = name_without_root(old->name);
    return old->type == ENTRY_DIRECTORY ? name_table_find(&self->is_empty, name, strlen(name))
                                        : NULL;
}

bool hollow_folders_find(hollow_folders *self, const survey *found, const catalog *old,
                         sync_roots *roots, failure *why)
{
    if (roots->rules->paths.count == 0)
        return true;
    for (const pruned_folder *at = found->storage.pruned; at != NULL; at = at->next) {
        if (at->cause == PRUNED_HOLLOW &&
            !name_table_set(&self->is_empty, at->name, strlen(at->name), true, why))
            return false;
    }
    for (size_t i = 0; self->is_empty.count > 0 && i < old->count; i++) {
        const entry *below = catalog_at(old, i);
        if (find_folder(self, below) != NULL)
            continue;
        const char *name = name_without_root(below->name);
        for (const char *slash = name; (slash = strchr(slash, '/')) != NULL; slash++) {
            uint32_t *is_empty = name_table_find(&self->is_empty, name, (size_t)(slash - name));
            if (is_empty != NULL && *is_empty)
                *is_empty = sync_roots_is_deleted(roots, below);
        }
    }
    return true;
}

bool hollow_folders_drop(const hollow_folders *self, const entry *old)
{
    const uint32_t *is_empty = find_folder(self, old);
    return is_empty != NULL && *is_empty;
}

void hollow_folders_free(hollow_folders *self)
{
    name_table_free(&self->is_empty);
}
