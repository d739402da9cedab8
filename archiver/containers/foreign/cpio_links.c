#include "archiver/containers/foreign/cpio_links.h"

#include "formats/base/digest.h"
#include "formats/base/memory_io.h"

enum { MAX_SMALL_SPOOL = 4 << 20 };

typedef struct held_entry {
    entry entry;
    struct held_entry *next;
} held_entry;

/* The names of one file. */
typedef struct link_group {
    const char *holder; /* the name that was given with the content; or NULL */
    uint64_t size;
    uint8_t digest[DIGEST_SIZE];
    bool has_digest;
    uint64_t names_left; /* by the count of links */
    held_entry *first_held;
    held_entry *last_held;
} link_group;

static bool read_with_digest(libarchive_stream *from, sink *to, uint8_t digest[DIGEST_SIZE],
                             failure *why)
{
    digest_state state;
    digest_sink summing = digest_sink_of(&state, to);
    digest_start(&state);
    const bool ok = libarchive_stream_read(&from->base, &summing.sink, why);
    digest_finish(&state, digest);
    return ok;
}

static bool pour_spool(cpio_links *links, sink *to, failure *why)
{
    if (links->spool_failure.kind != FAILURE_NONE)
        return fail_as(why, &links->spool_failure);
    return links->small_spool.size > 0
               ? to->write(to, links->small_spool.data, links->small_spool.size, why)
               : scratch_pour(&links->spool, 0, links->spool.size, to, why);
}

bool cpio_links_read(cpio_links *links, libarchive_stream *from, sink *to, failure *why)
{
    if (links->is_spooled)
        return pour_spool(links, to, why);
    if (links->unsummed == 0)
        return from->current.size == 0 || libarchive_stream_read(&from->base, to, why);
    link_group *group = &links->groups.items[links->unsummed - 1];
    links->unsummed = 0;
    group->has_digest = read_with_digest(from, to, group->digest, why);
    return group->has_digest;
}

/* A group that has had all its names is over, and its number may stand for another file. */
static link_group *find_group(cpio_links *links, const foreign_inode *inode, failure *why)
{
    const uint32_t *index = name_table_find(&links->by_identity, (const char *)&inode->identity,
                                            sizeof inode->identity);
    if (index != NULL && links->groups.items[*index].names_left > 0)
        return &links->groups.items[*index];
    const char *key = arena_copy(&links->pool, &inode->identity, sizeof inode->identity, why);
    const link_group fresh = {.names_left = inode->identity.link_count};
    return key != NULL && array_push(&links->groups, fresh, why) &&
                   name_table_set(&links->by_identity, key, sizeof inode->identity,
                                  (uint32_t)links->groups.count - 1, why)
               ? array_last(&links->groups)
               : NULL;
}

static void make_link(entry *link, const char *target)
{
    link->type = ENTRY_HARDLINK;
    link->link_target = target;
    link->size = 0;
}

static bool hold(cpio_links *links, link_group *group, const entry *empty, failure *why)
{
    held_entry *held = arena_copy(&links->pool, &(held_entry){0}, sizeof *held, why);
    if (held == NULL || !entry_copy(&held->entry, empty, &links->pool, why))
        return false;
    *(group->first_held == NULL ? &group->first_held : &group->last_held->next) = held;
    group->last_held = held;
    return true;
}

/* Without a holder the file really is empty, and its first name stands for it. */
static void release(cpio_links *links, link_group *group)
{
    if (group->first_held == NULL)
        return;
    const char *target = group->holder != NULL ? group->holder : group->first_held->entry.name;
    for (held_entry *held = group->first_held; held != NULL; held = held->next) {
        if (strcmp(held->entry.name, target) != 0)
            make_link(&held->entry, target);
        else if (group->holder != NULL)
            held->entry.name = NULL; /* the holder's own name, listed twice */
    }
    group->last_held->next = links->ready;
    links->ready = group->first_held;
    group->first_held = NULL;
}

static bool become_holder(cpio_links *links, link_group *group, const entry *file, failure *why)
{
    const size_t index = (size_t)(group - links->groups.items);
    group->holder = arena_text(&links->pool, file->name, file->name_length, why);
    group->size = file->size;
    if (!links->is_spooled) {
        group->has_digest = false;
        links->unsummed = group->names_left > 0 ? index + 1 : 0;
    }
    release(links, group);
    return group->holder != NULL && name_table_set(&links->by_holder, group->holder,
                                                   file->name_length, (uint32_t)index, why);
}

/* The content is kept in case it differs, and then its digest becomes the group's. A failure to
 * read it is reported to whoever asks for it. */
static bool has_same_content(cpio_links *links, link_group *group, libarchive_stream *from)
{
    if (!group->has_digest || group->size != from->current.size)
        return false;
    uint8_t digest[DIGEST_SIZE];
    links->is_spooled = true;
    links->spool = scratch_start(SCRATCH_PUBLIC);
    links->small_spool.size = 0;
    buffer_sink in_memory = buffer_sink_to(&links->small_spool);
    sink *to = group->size <= MAX_SMALL_SPOOL ? &in_memory.sink : &links->spool.sink;
    group->has_digest = read_with_digest(from, to, digest, &links->spool_failure);
    if (group->has_digest)
        links->spool_failure.kind = FAILURE_NONE;
    const bool is_same = group->has_digest && memcmp(digest, group->digest, DIGEST_SIZE) == 0;
    memcpy(group->digest, digest, DIGEST_SIZE);
    return is_same;
}

/* A later entry of a holder's name replaces that file, so no link may be made to it any more. */
static void forget_holder(cpio_links *links, const entry *newer)
{
    const uint32_t *index = name_table_find(&links->by_holder, newer->name, newer->name_length);
    link_group *group = index != NULL ? &links->groups.items[*index] : NULL;
    if (group != NULL && group->holder != NULL && strcmp(group->holder, newer->name) == 0)
        group->holder = NULL;
}

/* Sets `*next` to NULL if the entry is held back, or only repeats its holder's name. */
static bool place_entry(cpio_links *links, libarchive_stream *from, const entry **next,
                        failure *why)
{
    entry *current = &from->current;
    const foreign_inode *inode = from->module->inode(from->reader);
    if (current->type == ENTRY_DIRECTORY || inode->identity.link_count < 2) {
        forget_holder(links, current);
        return true;
    }
    link_group *group = find_group(links, inode, why);
    if (group == NULL)
        return false;
    const bool is_bare =
        inode->stores_content_once && current->type == ENTRY_FILE && current->size == 0;
    if (is_bare && group->holder != NULL && strcmp(group->holder, current->name) == 0) {
        *next = NULL;
        return true;
    }
    forget_holder(links, current);
    group->names_left--;
    if (group->holder != NULL && (is_bare || has_same_content(links, group, from))) {
        make_link(current, group->holder);
        return true;
    }
    if (!is_bare)
        return become_holder(links, group, current, why);
    *next = NULL;
    if (!hold(links, group, current, why))
        return false;
    if (group->names_left == 0)
        release(links, group);
    return true;
}

/* A holder's digest is needed even if nobody asked for its content. */
static void leave_entry(cpio_links *links, libarchive_stream *from)
{
    failure ignored;
    if (links->unsummed != 0)
        cpio_links_read(links, from, &null_sink, &ignored);
    if (links->is_spooled)
        scratch_close(&links->spool);
    links->is_spooled = false;
}

/* At the archive's end, what is still held is released. */
static bool read_entry(cpio_links *links, libarchive_stream *from, const entry **next, failure *why)
{
    if (!libarchive_stream_next(&from->base, next, why))
        return false;
    if (*next != NULL)
        return place_entry(links, from, next, why);
    links->has_ended = true;
    for (size_t i = links->groups.count; i-- > 0;)
        release(links, &links->groups.items[i]);
    return true;
}

bool cpio_links_next(cpio_links *links, libarchive_stream *from, const entry **next, failure *why)
{
    leave_entry(links, from);
    for (*next = NULL; *next == NULL && (links->ready != NULL || !links->has_ended);) {
        if (links->ready != NULL) {
            from->current = links->ready->entry;
            links->ready = links->ready->next;
            *next = from->current.name != NULL ? &from->current : NULL;
        } else if (!read_entry(links, from, next, why)) {
            return false;
        }
    }
    return true;
}

void cpio_links_free(cpio_links *links)
{
    array_free(&links->groups);
    name_table_free(&links->by_identity);
    name_table_free(&links->by_holder);
    arena_free(&links->pool);
    buffer_free(&links->small_spool);
    scratch_close(&links->spool);
    memset(links, 0, sizeof *links);
}
