#include "archiver/read/link_index.h"

#include "archiver/names/paths.h"

/* "./a", "/a" and "a" all end up as one file. */
static const char *plain_name(link_index *index, const char *name, size_t *length, failure *why)
{
    char *plain = arena_text(&index->names, name, strlen(name), why);
    *length = plain != NULL ? path_to_name(plain) : 0;
    return plain;
}

bool link_index_add(link_index *index, const entry *next, uint32_t *origin, failure *why)
{
    size_t length;
    *origin = next->type == ENTRY_DIRECTORY ? NO_ORIGIN : index->count;
    if (++index->count == NO_ORIGIN)
        return fail(why, FAILURE_LIMIT, "it has too many entries to follow its hard links");
    if (next->type == ENTRY_HARDLINK) {
        const char *target = plain_name(index, next->link_target, &length, why);
        if (target == NULL)
            return false;
        const uint32_t *found = name_table_find(&index->origins, target, length);
        *origin = found != NULL ? *found : NO_ORIGIN;
    }
    const char *name = plain_name(index, next->name, &length, why);
    return name != NULL && name_table_set(&index->origins, name, length, *origin, why);
}

void link_index_free(link_index *index)
{
    name_table_free(&index->origins);
    arena_free(&index->names);
}
