/* Gives any thread any page of an archive, from the cache or else from a decoder.
 *
 * The thread that wants a page decodes it, unless another is on its way there already. A decoder
 * that stops inside a sequential unit stays open, so that reading on costs only the new pages. */
#ifndef PLEAT_ARCHIVER_MOUNT_PAGER_H
#define PLEAT_ARCHIVER_MOUNT_PAGER_H

#include "archiver/mount/cursor.h"

#include <pthread.h>
#include <stdatomic.h>

typedef struct pager {
    const content_map *map;
    unsigned threads; /* how many may decode at once */
    atomic_bool is_stopping;

    pthread_mutex_t lock; /* guards all below */
    pthread_cond_t changed;
    page_cache cache;
    struct cursor_slot *slots;
    size_t slot_count;
    unsigned busy;
    uint64_t decoded;     /* how many pages have been, which also serves as a clock */
    const page **faulted; /* for each sequential unit, the page at which it breaks off; or NULL */
} pager;

/* The same read may succeed later, so such a failure is not remembered. */
static inline bool failure_may_pass(const failure *fault)
{
    return fault->kind == FAILURE_SYSTEM || fault->kind == FAILURE_NO_MEMORY;
}

/* The struct must not move. Free it whatever the result. */
bool pager_start(pager *self, const content_map *map, uint64_t cache_size, resources allowed,
                 failure *why);
/* The page, loaded and pinned; or NULL. It may be short: see its `loss`. */
page *pager_pin(pager *self, page_id id, failure *why);
/* A page that `is_spent` is unlikely to be wanted again, and gives up its memory at once. */
void pager_unpin(pager *self, page *pinned, bool is_spent);
void pager_free(pager *self);

#endif
