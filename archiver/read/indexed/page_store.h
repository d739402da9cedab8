/* The one store of an archive's decoded bytes. Any thread may ask it for any of them.
 *
 * They come from the cache of pages, from what was retained of an evicted page, or else from a
 * decoder. The thread that wants a page decodes it, unless another is on its way there already. A
 * decoder that stops inside a sequential unit stays open, so reading on costs only the new pages.
 */
#ifndef PLEAT_ARCHIVER_READ_INDEXED_PAGE_STORE_H
#define PLEAT_ARCHIVER_READ_INDEXED_PAGE_STORE_H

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
    unsigned cursors;       /* at least as many */
} store_plan;

typedef struct page_store {
    const content_map *map;
    store_plan plan;
    atomic_bool is_stopping;

    pthread_mutex_t lock; /* guards all below */
    pthread_cond_t changed;
    page_cache cache;
    retention retained;
    struct cursor_slot *slots;
    unsigned busy;
    uint64_t decoded;     /* a count of pages, which also serves as a clock */
    const page **faulted; /* for each sequential unit, the page at which it breaks off; or NULL */
} page_store;

/* Whether the same read may succeed later. */
static inline bool failure_may_pass(const failure *fault)
{
    return fault->kind == FAILURE_SYSTEM || fault->kind == FAILURE_NO_MEMORY;
}

/* The most that a decoder and a page of the map take. */
memory_need pages_memory_need(const content_map *map);

/* The struct must not move. Free it whatever the result; a zeroed one may be freed too. */
bool pages_start(page_store *self, const content_map *map, store_plan plan, failure *why);
void pages_free(page_store *self);

/* Keeps a page from being evicted, whether or not it is loaded yet. NULL if memory runs out. */
page *pages_pin(page_store *self, page_id id, failure *why);
/* Loads a pinned page. It may be short all the same: see its `loss`. */
bool pages_load(page_store *self, const page *pinned, failure *why);
/* A page that `is_spent` is unlikely to be wanted again, and gives up its memory at once. */
void pages_unpin(page_store *self, page *pinned, bool is_spent);
/* Closes the decoder that has stopped inside a sequential unit, if one has. */
void pages_leave_unit(page_store *self, size_t unit);

/* Say which of the map's extents, from `first` to `end`, will be read later, and which no longer.
 */
bool pages_want(page_store *self, size_t first, size_t end, failure *why);
void pages_release(page_store *self, size_t first, size_t end);
/* Replaces what `to` holds by the retained bytes of an extent, from `skip` on, up to PAGE_BYTES.
 * It is left empty if the bytes are to be had from their page. */
bool pages_copy_retained(page_store *self, size_t number, uint64_t skip, buffer *to, failure *why);

#endif
