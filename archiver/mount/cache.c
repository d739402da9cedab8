#include "archiver/mount/cache.h"

page *cache_find(const page_cache *cache, page_id id)
{
    const uint32_t *number = name_table_find(&cache->numbers, (const char *)&id, sizeof id);
    return number != NULL ? ((page **)cache->pages.data)[*number] : NULL;
}

page *cache_record(page_cache *cache, page_id id, failure *why)
{
    page *found = cache_find(cache, id);
    if (found != NULL)
        return found;
    const size_t count = cache->pages.size / sizeof(page *);
    if ((count == UINT32_MAX && !fail_memory(why)) ||
        (found = arena_take(&cache->pool, sizeof *found, why)) == NULL)
        return NULL;
    *found = (page){.id = id};
    return buffer_append(&cache->pages, &found, sizeof(page *), why) &&
                   name_table_set(&cache->numbers, (const char *)&found->id, sizeof id,
                                  (uint32_t)count, why)
               ? found
               : NULL;
}

static void unlink_page(page_cache *cache, const page *loaded)
{
    *(loaded->older != NULL ? &loaded->older->newer : &cache->oldest) = loaded->newer;
    *(loaded->newer != NULL ? &loaded->newer->older : &cache->newest) = loaded->older;
}

static void link_as_newest(page_cache *cache, page *loaded)
{
    loaded->older = cache->newest;
    loaded->newer = NULL;
    *(cache->newest != NULL ? &cache->newest->newer : &cache->oldest) = loaded;
    cache->newest = loaded;
}

void cache_evict(page_cache *cache, page *loaded)
{
    unlink_page(cache, loaded);
    cache->size -= loaded->bytes.capacity;
    buffer_free(&loaded->bytes);
    loaded->is_loaded = false;
}

/* The new page stays even if it is larger than the limit, or each read would decode it again. */
void cache_load(page_cache *cache, page *empty, buffer *bytes)
{
    cache->size += bytes->capacity;
    for (page *at = cache->oldest, *next; at != NULL && cache->size > cache->limit; at = next) {
        next = at->newer;
        if (at->pins == 0) {
            cache_evict(cache, at);
            at->reads = 0;
        }
    }
    empty->bytes = *bytes;
    empty->is_loaded = true;
    *bytes = (buffer){0};
    link_as_newest(cache, empty);
}

void cache_touch(page_cache *cache, page *loaded)
{
    unlink_page(cache, loaded);
    link_as_newest(cache, loaded);
}

void cache_free(page_cache *cache)
{
    while (cache->oldest != NULL)
        cache_evict(cache, cache->oldest);
    name_table_free(&cache->numbers);
    buffer_free(&cache->pages);
    arena_free(&cache->pool);
}
