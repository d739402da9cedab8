/* The one store of an archive's decoded bytes. Any thread may ask it for any of them.
 *
 * They come from the cache of pages, from what was retained of an evicted page, or else from a
 * decoder. The thread that wants a page decodes it, unless another is on its way there already. A
 * decoder that stops inside a sequential unit stays open, so reading on is cheap. */
#ifndef PLEAT_ARCHIVER_READ_INDEXED_DECODED_PAGES_H
#define PLEAT_ARCHIVER_READ_INDEXED_DECODED_PAGES_H

#include "archiver/pipeline/resources.h"
#include "archiver/read/indexed/cursor.h"
#include "archiver/read/indexed/retention.h"

#include <pthread.h>

typedef struct store_plan {
    /* Each content is read once, and no read is tried again. So each new page takes over the
     * memory of an idle one, and every failure is remembered. */
    bool is_one_pass;
    uint64_t cache_size;    /* beyond it, idle pages are evicted */
    uint64_t retained_size; /* how much of the retained bytes may stay in memory */
    unsigned threads;       /* how many may decode at once */
    unsigned cursors;       /* how many decoders there may be; at least `threads` */
} store_plan;

typedef struct decoded_pages {
    const content_map *map;
    store_plan plan;
    atomic_bool is_stopping;

    pthread_mutex_t lock; /* guards all below */
    pthread_cond_t changed;
    page_cache cache;
    retention retained;
    struct cursor_slot *slots;
    unsigned busy;
    uint64_t decoded;          /* a count of pages, which also serves as a clock */
    struct unit_fault *faults; /* numbered as the map's units */
} decoded_pages;

/* Whether the same read may succeed later. */
static inline bool failure_may_pass(const failure *fault)
{
    return fault->kind == FAILURE_SYSTEM || fault->kind == FAILURE_NO_MEMORY;
}

/* How much of the retained bytes may stay in memory during one pass. */
static inline uint64_t one_pass_retained_size(resources allowed)
{
    return min_u64(96 << 20, allowed.memory / 8);
}

/* The most that a decoder and a page of the map take. */
memory_need pages_memory_need(const content_map *map);

/* The struct must not move. Free it whatever the result; a zeroed one may be freed too. */
bool pages_start(decoded_pages *self, const content_map *map, store_plan plan, failure *why);
void pages_free(decoded_pages *self);
/* Takes in the units and extents that the map has gained. Nobody may be using the store. */
bool pages_grow(decoded_pages *self, failure *why);

/* Keeps a page from being evicted, whether or not it is loaded yet. NULL if memory runs out. */
cached_page *pages_pin(decoded_pages *self, page_id id, failure *why);
/* Loads a pinned page that has no input. It may be short all the same: see its `loss`. */
bool pages_load(decoded_pages *self, const cached_page *pinned, failure *why);
/* For a pinned page that has an input: false once it is loaded, which may mean to wait for another
 * thread. Otherwise the caller must gather the input, and then call pages_rebuild(), with a NULL
 * `fault` if that went well. */
bool pages_claim(decoded_pages *self, cached_page *pinned);
bool pages_rebuild(decoded_pages *self, cached_page *claimed, span made_of, const failure *fault,
                   failure *why);
/* A page that `is_spent` is unlikely to be wanted again, and gives up its memory at once. */
void pages_unpin(decoded_pages *self, cached_page *pinned, bool is_spent);
/* Closes the decoder that has stopped inside a sequential unit, if one has. */
void pages_leave_unit(decoded_pages *self, size_t unit);

/* Mark the map's extents from `first` to `end` as to be read later, or as no longer so. A
 * rebuilt unit's input is wanted for as long as the unit is. */
bool pages_want(decoded_pages *self, size_t first, size_t end, failure *why);
void pages_release(decoded_pages *self, size_t first, size_t end);
/* Replaces what `to` holds by the retained bytes of an extent, from `skip` on, up to PAGE_BYTES.
 * It is left empty if the bytes are to be had from their page. */
bool pages_copy_retained(decoded_pages *self, size_t number, uint64_t skip, buffer *to,
                         failure *why);

#endif
