#include "archiver/compare/from_archive.h"

#include "archiver/names/paths.h"
#include "formats/base/digest.h"

#include <stdalign.h>
#include <stdlib.h>

typedef struct hashing_sink {
    sink sink;
    snapshot_item *item;
    const uint8_t *recorded; /* the digest that the reader checks, if there is one */
    digest_state digest;
} hashing_sink;

void snapshot_describe_special(snapshot_item *item, const metadata *described)
{
    if (described != NULL)
        put32(put32(put8(item->digest, (uint8_t)described->special), described->device_major),
              described->device_minor);
    item->state = ITEM_KNOWN;
}

static const char *path_of(snapshot_taker *self, const entry *named, failure *why)
{
    size_t length;
    return buffer_reserve(&self->path, (size_t)named->name_length + 1, why) &&
                   name_to_path(named, self->strip, (char *)self->path.data, &length, why)
               ? (const char *)self->path.data
               : NULL;
}

static bool is_chosen(const snapshot_taker *self, const char *path)
{
    const entry named = entry_named(path);
    return self->chosen == NULL || selection_takes(self->chosen, &named);
}

static admission admit(consumer *base, entry_request *request, failure *why)
{
    snapshot_taker *self = (snapshot_taker *)base;
    const entry *described = request->entry;
    const snapshot_item *target = NULL;
    if (described->type == ENTRY_HARDLINK) {
        const entry named = entry_named(described->link_target);
        /* Stripped names can clash, so then the target's path does not prove which file it is. */
        const char *target_path = self->strip == 0 ? path_of(self, &named, why) : NULL;
        target = target_path != NULL ? snapshot_find(self->into, target_path) : NULL;
        if (target == NULL)
            return ADMIT_AS_FILE;
    }
    const char *path = path_of(self, described, why);
    if (path != NULL && (*path == '\0' || !is_chosen(self, path)))
        return ADMIT_NOT;
    snapshot_item *item =
        path != NULL ? snapshot_add(self->into, path, described->type, why) : NULL;
    if (item == NULL)
        return ADMIT_REFUSED;
    request->context = item;
    if (target != NULL)
        item->content = target->content;
    else if (described->type == ENTRY_SPECIAL)
        snapshot_describe_special(item, described->metadata);
    return described->type == ENTRY_FILE || described->type == ENTRY_SYMLINK ? ADMIT : ADMIT_NOT;
}

static bool take(consumer *self, unsigned worker, const entry_request *request, span content,
                 failure *why)
{
    (void)self;
    (void)worker;
    (void)why;
    snapshot_item *item = request->context;
    if (request->entry->digest != NULL)
        memcpy(item->digest, request->entry->digest, DIGEST_SIZE);
    else
        digest_of(content.data, content.size, item->digest);
    item->size = content.size;
    item->state = ITEM_KNOWN;
    return true;
}

static bool hash(sink *base, const uint8_t *data, size_t size, failure *why)
{
    (void)why;
    hashing_sink *self = (hashing_sink *)base;
    if (self->recorded == NULL)
        digest_update(&self->digest, data, size);
    self->item->size += size;
    return true;
}

static sink *open_large(consumer *self, unsigned worker, const entry_request *request, failure *why)
{
    (void)self;
    (void)worker;
    hashing_sink *to = aligned_alloc(alignof(hashing_sink), sizeof *to);
    if (to == NULL) {
        (void)fail_memory(why);
        return NULL;
    }
    *to = (hashing_sink){
        .sink = {hash}, .item = request->context, .recorded = request->entry->digest};
    digest_start(&to->digest);
    return &to->sink;
}

static bool close_large(consumer *self, sink *base, bool is_sound, failure *why)
{
    (void)self;
    (void)why;
    hashing_sink *to = (hashing_sink *)base;
    if (to->recorded != NULL)
        memcpy(to->item->digest, to->recorded, DIGEST_SIZE);
    else
        digest_finish(&to->digest, to->item->digest);
    to->item->state = is_sound ? ITEM_KNOWN : ITEM_UNREAD;
    free(to);
    return true;
}

snapshot_taker snapshot_taker_start(snapshot *into, uint64_t strip)
{
    return (snapshot_taker){
        .consumer = {.admit = admit, .take = take, .open = open_large, .close = close_large},
        .into = into,
        .strip = strip};
}

void snapshot_taker_free(snapshot_taker *self)
{
    buffer_free(&self->path);
}
