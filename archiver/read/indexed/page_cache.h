/* The pages of decoded bytes that are in memory. It has no lock of its own.
 *
 * A whole unit is one page, and any other is cut into pages of PAGE_BYTES. */
#ifndef PLEAT_ARCHIVER_READ_INDEXED_PAGE_CACHE_H
#define PLEAT_ARCHIVER_READ_INDEXED_PAGE_CACHE_H

#include "archiver/names/name_table.h"
#include "archiver/read/indexed/content_map.h"

/* Small enough to stay in the processor's cache from its decoding to its use. */
enum { PAGE_BYTES = 256 << 10 };

typedef struct page_id {
    uint64_t unit;
    uint64_t number;
} page_id;

/* A page's record stays when its bytes are evicted. */
typedef struct cached_page {
    page_id key; /* under which the record is found */
    page_id id;  /* the key, unless one record stands for each page of a unit in turn */
    buffer bytes;
    /* Why `bytes` ends early, or what the check at the unit's end has found; or NULL. */
    const failure *loss;
    bool is_loaded;
    bool was_loaded;
    bool is_claimed; /* a thread is gathering its input, or rebuilding it */
    uint32_t crc32;  /* of the bytes that it had when it was first loaded */
    unsigned pins;   /* while it has any, its bytes stay, and may be read without the lock */
    unsigned reads;  /* since it was last evicted for lack of room */
    struct cached_page *older;
    struct cached_page *newer;
} cached_page;

/* A zeroed one is empty. */
typedef struct page_cache {
    name_table numbers; /* from the bytes of a page_id to its place in `pages` */
    ARRAY(cached_page *) pages;
    arena pool;
    uint64_t size;       /* of the loaded pages' memory */
    cached_page *oldest; /* of the idle pages, which have bytes and no pin */
    cached_page *newest;
} page_cache;

static inline uint64_t page_capacity(const content_unit *unit)
{
    return unit->kind == UNIT_WHOLE ? unit->size : PAGE_BYTES;
}

static inline uint64_t page_start(const content_unit *unit, uint64_t number)
{
    return number * page_capacity(unit);
}

static inline uint64_t page_size(const content_unit *unit, uint64_t number)
{
    return min_u64(page_capacity(unit), unit->size - page_start(unit, number));
}

static inline uint64_t last_page_number(const content_unit *unit)
{
    return (unit->size - 1) / page_capacity(unit);
}

/* NULL if the page has no record yet. */
cached_page *cache_find(const page_cache *cache, page_id id);
/* Makes the record if there is none. NULL if memory runs out. */
cached_page *cache_record(page_cache *cache, page_id id, failure *why);

void cache_pin(page_cache *cache, cached_page *wanted);
void cache_unpin(page_cache *cache, cached_page *pinned);
/* Takes over the bytes for a page that is not loaded. A page without bytes is never evicted. */
void cache_load(page_cache *cache, cached_page *empty, buffer *bytes);
/* Unloads an idle page, and gives its bytes to the caller. */
buffer cache_evict(page_cache *cache, cached_page *idle);
void cache_free(page_cache *cache);

#endif
