#include "archiver/read/indexed/page_cache.h"

cached_page *cache_find(const page_cache *cache, page_id id)
{
    const uint32_t *number = name_table_find(&cache->numbers, (const char *)&id, sizeof id);
    return number != NULL ? cache->pages.items[*number] : NULL;
}

cached_page *cache_record(page_cache *cache, page_id id, failure *why)
{
    cached_page *found = cache_find(cache, id);
    if (found != NULL)
        return found;
    const size_t count = cache->pages.count;
    if ((count == UINT32_MAX && !fail_memory(why)) ||
        (found = arena_take(&cache->pool, sizeof *found, why)) == NULL)
        return NULL;
    *found = (cached_page){.key = id, .id = id};
    return array_push(&cache->pages, found, why) &&
                   name_table_set(&cache->numbers, (const char *)&found->key, sizeof id,
                                  (uint32_t)count, why)
               ? found
               : NULL;
}

static bool is_idle(const cached_page *record)
{
    return record->pins == 0 && record->bytes.size > 0;
}

static void unlink_if_idle(page_cache *cache, const cached_page *record)
{
    if (!is_idle(record))
        return;
    *(record->older != NULL ? &record->older->newer : &cache->oldest) = record->newer;
    *(record->newer != NULL ? &record->newer->older : &cache->newest) = record->older;
}

static void link_if_idle(page_cache *cache, cached_page *record)
{
    if (!is_idle(record))
        return;
    record->older = cache->newest;
    record->newer = NULL;
    *(cache->newest != NULL ? &cache->newest->newer : &cache->oldest) = record;
    cache->newest = record;
}

void cache_pin(page_cache *cache, cached_page *wanted)
{
    unlink_if_idle(cache, wanted);
    wanted->pins++;
}

void cache_unpin(page_cache *cache, cached_page *pinned)
{
    pinned->pins--;
    link_if_idle(cache, pinned);
}

void cache_load(page_cache *cache, cached_page *empty, buffer *bytes)
{
    if (bytes->size == 0)
        buffer_free(bytes);
    cache->size += bytes->capacity;
    empty->bytes = *bytes;
    empty->is_loaded = true;
    *bytes = (buffer){0};
    link_if_idle(cache, empty);
}

buffer cache_evict(page_cache *cache, cached_page *idle)
{
    const buffer bytes = idle->bytes;
    unlink_if_idle(cache, idle);
    cache->size -= bytes.capacity;
    idle->bytes = (buffer){0};
    idle->is_loaded = false;
    return bytes;
}

void cache_free(page_cache *cache)
{
    FOR_EACH (each, &cache->pages)
        buffer_free(&(*each)->bytes);
    name_table_free(&cache->numbers);
    array_free(&cache->pages);
    arena_free(&cache->pool);
}
