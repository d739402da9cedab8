#include "archiver/extract/twins.h"

#include "archiver/names/portable.h"

static const char *fold(twins *all, const char *path, failure *why)
{
    return fold_name(path, &all->scratch, why)
               ? arena_text(&all->folded, (const char *)all->scratch.data, all->scratch.size, why)
               : NULL;
}

bool twins_find(twins *all, const char *path, const char **twin, failure *why)
{
    for (; all->indexed < all->paths.count; all->indexed++) {
        const char *key = fold(all, all->paths.items[all->indexed], why);
        if (key == NULL ||
            !name_table_set(&all->by_folded, key, strlen(key), (uint32_t)all->indexed, why))
            return false;
    }
    const char *key = fold(all, path, why);
    const uint32_t *index = key != NULL ? name_table_find(&all->by_folded, key, strlen(key)) : NULL;
    const char *found = index != NULL ? all->paths.items[*index] : NULL;
    *twin = found != NULL && strcmp(found, path) != 0 ? found : NULL;
    return key != NULL;
}

void twins_free(twins *all)
{
    array_free(&all->paths);
    name_table_free(&all->by_folded);
    buffer_free(&all->scratch);
    arena_free(&all->folded);
}
