#include "formats/foreign/links.h"

#include <string.h>

typedef struct held_link {
    entry entry;
    const char *group;
    bool is_ready;
} held_link;

bool links_hold(held_links *links, const entry *empty, const char *group, failure *why)
{
    held_link link = {.group = arena_text(&links->names, group, strlen(group), why)};
    return link.group != NULL && entry_copy(&link.entry, empty, &links->names, why) &&
           array_push(&links->held, link, why);
}

bool links_has_group(const held_links *links, const char *group)
{
    for (size_t i = links->held.count; i-- > 0;) {
        if (strcmp(links->held.items[i].group, group) == 0)
            return true;
    }
    return false;
}

bool links_resolve(held_links *links, const char *group, const char *name, failure *why)
{
    const char *target = arena_text(&links->names, name, strlen(name), why);
    FOR_EACH (link, &links->held) {
        if (target != NULL && !link->is_ready && strcmp(link->group, group) == 0) {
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
    FOR_EACH (link, &links->held)
        link->is_ready = true;
    links->ready = links->held.count;
}

const entry *links_next(held_links *links)
{
    if (links->ready == 0)
        return NULL;
    held_link *link = links->held.items;
    while (!link->is_ready)
        link++;
    links->released = link->entry;
    links->ready--;
    memmove(link, link + 1, (size_t)(array_last(&links->held) - link) * sizeof *link);
    links->held.count--;
    return &links->released;
}

void links_free(held_links *links)
{
    array_free(&links->held);
    arena_free(&links->names);
}
