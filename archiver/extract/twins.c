#include "archiver/extract/twins.h"

#include "formats/base/utf8.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <utf8proc.h>

static const char *fold(twins *all, const char *path, failure *why)
{
    utf8proc_uint8_t *mapped = NULL;
    if (!text_is_ascii(path, strlen(path)))
        utf8proc_map((const utf8proc_uint8_t *)path, 0, &mapped,
                     UTF8PROC_NULLTERM | UTF8PROC_COMPOSE | UTF8PROC_CASEFOLD);
    const char *text = mapped != NULL ? (const char *)mapped : path;
    char *copy = arena_text(&all->folded, text, strlen(text), why);
    for (char *at = copy; at != NULL && *at != '\0'; at++)
        *at = (char)tolower((uint8_t)*at);
    free(mapped);
    return copy;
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
    arena_free(&all->folded);
}
