#include "archiver/compare/from_archive.h"

#include "archiver/names/paths.h"

#include <stdalign.h>
#include <stdlib.h>

typedef struct hashing_sink {
    sink sink;
    snapshot_item *item;
    const uint8_t *recorded; /* the digest that the reader checks, if there is one */
    const data_region
        *region; /* where holes are left out: the one that is being written; else NULL */
    uint64_t position;
    content_digest digest;
} hashing_sink;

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

static digest_kind choose_digest(const snapshot_taker *self, const char *path,
                                 const entry *described)
{
    const snapshot_item *first = self->first != NULL ? snapshot_find(self->first, path) : NULL;
    if (first != NULL)
        return first->content->kind;
    return entry_is_sparse(described) ? DIGEST_OF_DATA_BLOCKS : DIGEST_PLAIN;
}

/* As in extraction, a folder that stripping leaves without a name is not the destination. */
static bool takes_root(const snapshot_taker *self, const entry *nameless)
{
    return self->into->has_metadata && nameless->type == ENTRY_DIRECTORY && self->strip == 0;
}

/* Leaves the new item, if there is one, in the request's `context`. */
static admission add_item(snapshot_taker *self, entry_request *request, failure *why)
{
    const entry *described = request->entry;
    const snapshot_item *target = NULL;
    if (described->type == ENTRY_HARDLINK) {
        const entry named = entry_named(described->link_target);
        /* Stripped names can clash, so then the target's path does not prove which file it is. */
        const char *target_path = self->strip == 0 ? path_of(self, &named, why) : NULL;
        target = target_path != NULL ? snapshot_find(self->into, target_path) : NULL;
        if (target == NULL || target->type == ENTRY_DIRECTORY)
            return ADMIT_AS_FILE;
    }
    const char *path = path_of(self, described, why);
    if (path != NULL && *path == '\0' && takes_root(self, described))
        return (request->context = snapshot_add_root(self->into, why)) != NULL ? ADMIT_NOT
                                                                               : ADMIT_REFUSED;
    if (path != NULL && (*path == '\0' || !is_chosen(self, path)))
        return ADMIT_NOT;
    if (path == NULL)
        return ADMIT_REFUSED;
    const digest_kind kind = choose_digest(self, path, described);
    if (target != NULL && self->first != NULL && snapshot_find(self->first, path) != NULL &&
        kind != target->content->kind)
        return ADMIT_AS_FILE;
    snapshot_item *item = snapshot_add(self->into, path, described->type, why);
    if (item == NULL)
        return ADMIT_REFUSED;
    item->kind = kind;
    request->omits_holes = kind == DIGEST_OF_DATA_BLOCKS && entry_is_sparse(described);
    request->needs_only_check = kind == DIGEST_PLAIN && described->digest != NULL;
    request->context = item;
    if (target != NULL)
        item->content = target->content;
    else if (described->type == ENTRY_SPECIAL)
        snapshot_describe_special(item, described->metadata);
    return described->type == ENTRY_FILE || described->type == ENTRY_SYMLINK ? ADMIT : ADMIT_NOT;
}

static bool add_metadata(snapshot_taker *self, const entry *described, admission verdict,
                         snapshot_item *item, failure *why)
{
    snapshot *into = self->into;
    uint32_t number;
    /* Where a format does not always record hard links, one of them shows that this writer did. */
    into->knows_links |=
        self->properties.source.keeps_hard_links || described->type == ENTRY_HARDLINK;
    if (!file_numbers_assign(&self->numbers, into, described, verdict == ADMIT_AS_FILE, &number,
                             why))
        return false;
    if (item == NULL)
        return true;
    item->file_number = number;
    return item->content != item || (item->properties = properties_of(&self->properties, described,
                                                                      &into->pool, why)) != NULL;
}

static admission admit(consumer *base, entry_request *request, failure *why)
{
    snapshot_taker *self = (snapshot_taker *)base;
    request->context = NULL;
    const admission verdict = add_item(self, request, why);
    if (verdict == ADMIT_REFUSED || !self->into->has_metadata)
        return verdict;
    if (!add_metadata(self, request->entry, verdict, request->context, why))
        return ADMIT_REFUSED;
    /* If a special file's first name is not chosen, the reader links its other names only to one
     * that was admitted. */
    return request->context != NULL && request->entry->type == ENTRY_SPECIAL ? ADMIT : verdict;
}

static bool hash(sink *base, const uint8_t *data, size_t size, failure *why)
{
    (void)why;
    hashing_sink *self = (hashing_sink *)base;
    for (size_t done = 0, step; done < size; done += step, self->position += step) {
        while (self->region != NULL && self->position == self->region->offset + self->region->size)
            self->position = (++self->region)->offset;
        step =
            self->region != NULL
                ? min_size(size - done, self->region->offset + self->region->size - self->position)
                : size;
        if (self->recorded == NULL)
            content_digest_add(&self->digest, self->position, (span){data + done, step});
    }
    return true;
}

static void start_hashing(hashing_sink *self, const entry_request *request)
{
    const entry *described = request->entry;
    snapshot_item *item = request->context;
    self->sink = (sink){hash};
    self->item = item;
    self->recorded = request->needs_only_check ? described->digest : NULL;
    self->region = request->omits_holes && described->metadata->region_count > 0
                       ? described->metadata->regions
                       : NULL;
    self->position = self->region != NULL ? self->region->offset : 0;
    if (self->recorded == NULL)
        content_digest_start(&self->digest, item->kind);
    item->size = request->omits_holes || request->needs_only_check ? described->size : 0;
}

static void finish_hashing(hashing_sink *self, bool is_sound)
{
    if (self->item->type == ENTRY_SPECIAL)
        return;
    if (self->recorded != NULL)
        memcpy(self->item->digest, self->recorded, DIGEST_SIZE);
    else
        content_digest_finish(&self->digest, self->item->digest);
    self->item->size = max_u64(self->item->size, self->position);
    self->item->state = is_sound ? ITEM_KNOWN : ITEM_UNREAD;
}

static bool take(consumer *self, unsigned worker, const entry_request *request, span content,
                 failure *why)
{
    (void)self;
    (void)worker;
    hashing_sink to;
    start_hashing(&to, request);
    finish_hashing(&to, hash(&to.sink, content.data, content.size, why));
    return true;
}

static sink *open_large(consumer *self, unsigned worker, const entry_request *request, failure *why)
{
    (void)self;
    (void)worker;
    hashing_sink *to = NEW(hashing_sink, why);
    if (to == NULL)
        return NULL;
    start_hashing(to, request);
    return &to->sink;
}

static bool close_large(consumer *self, sink *base, bool is_sound, failure *why)
{
    (void)self;
    (void)why;
    finish_hashing((hashing_sink *)base, is_sound);
    free(base);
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
    property_reader_free(&self->properties);
    file_numbers_free(&self->numbers);
}
