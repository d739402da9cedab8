#include "archiver/compare/file_numbers.h"

#include "archiver/names/paths.h"

typedef struct numbered_name {
    uint32_t number;
    bool comes_again; /* the next file of this name is the same file */
} numbered_name;

/* "./a", "/a" and "a" are one name. */
static const char *plain_name(file_numbers *self, const char *name, failure *why)
{
    char *plain = arena_text(&self->pool, name, strlen(name), why);
    if (plain != NULL)
        path_to_name(plain);
    return plain;
}

bool file_numbers_assign(file_numbers *self, snapshot *into, const entry *offered, bool comes_again,
                         uint32_t *number, failure *why)
{
    const bool is_link = offered->type == ENTRY_HARDLINK;
    const char *own = plain_name(self, offered->name, why);
    const char *sought = is_link ? plain_name(self, offered->link_target, why) : own;
    if (own == NULL || sought == NULL)
        return false;
    const uint32_t *index = name_table_find(&self->by_name, sought, strlen(sought));
    const bool is_known = index != NULL && (is_link || self->names.items[*index].comes_again);
    *number = is_known ? self->names.items[*index].number : snapshot_new_file_number(into);
    const numbered_name added = {*number, comes_again};
    return name_table_set(&self->by_name, own, strlen(own), (uint32_t)self->names.count, why) &&
           array_push(&self->names, added, why);
}

void file_numbers_free(file_numbers *self)
{
    name_table_free(&self->by_name);
    array_free(&self->names);
    arena_free(&self->pool);
}
