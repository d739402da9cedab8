#include "formats/foreign/links.h"

#include <string.h>

typedef struct held_link {
    entry entry;
    const char *group;
    bool is_ready;
} held_link;

static held_link *first_of(const held_links *links)
{
    return (held_link *)links->held.data;
}

static size_t count_of(const held_links *links)
{
    return links->held.size / sizeof(held_link);
}

bool links_hold(held_links *links, const entry *empty, const char *group, failure *why)
{
    held_link link = {.group = arena_text(&links->names, group, strlen(group), why)};
    return link.group != NULL && entry_copy(&link.entry, empty, &links->names, why) &&
           buffer_append(&links->held, &link, sizeof link, why);
}

bool links_has_group(const held_links *links, const char *group)
{
    for (size_t i = count_of(links); i-- > 0;) {
        if (strcmp(first_of(links)[i].group, group) == 0)
            return true;
    }
    return false;
}

bool links_resolve(held_links *links, const char *group, const char *name, failure *why)
{
    const char *target = arena_text(&links->names, name, strlen(name), why);
    for (size_t i = 0; target != NULL && i < count_of(links); i++) {
        held_link *link = &first_of(links)[i];
        if (!link->is_ready && strcmp(link->group, group) == 0) {
            link->entry.type = ENTRY_HARDLINK;
            link->entry.link_target = target;
            link->is_ready = true;
            links->ready++;
        }
    }
    return target != NULL;
}

void links_release_all(held_links *links)
{
    for (size_t i = 0; i < count_of(links); i++)
        first_of(links)[i].is_ready = true;
    links->ready = count_of(links);
}

const entry *links_next(held_links *links)
{
    if (links->ready == 0)
        return NULL;
    held_link *link = first_of(links);
    while (!link->is_ready)
        link++;
    links->released = link->entry;
    links->ready--;
    links->held.size -= sizeof *link;
    memmove(link, link + 1, (size_t)(first_of(links) + count_of(links) - link) * sizeof *link);
    return &links->released;
}

void links_free(held_links *links)
{
    buffer_free(&links->held);
    arena_free(&links->names);
}
