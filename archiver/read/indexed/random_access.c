#include "archiver/read/indexed/random_access.h"

#include "archiver/read/consumer.h"
#include "archiver/read/holes.h"
#include "archiver/read/indexed/content_reader.h"
#include "archiver/read/indexed/unlock.h"

#include <stdalign.h>

/* A large entry is gone through twice, to check it and to read it. With cursors to spare, neither
 * pass loses its place to the other, or to a second reader. */
enum { SPARE_CURSORS = 2 };
/* The kernel's reads arrive out of order by less than SLACK. A reader that has gone so far in order
 * is expected to go on to the end; from a file's start, a shorter way is enough. */
enum { SLACK = 1 << 20, LONG_SEQUENCE = 4 << 20, LONG_FROM_START = 256 << 10 };
/* Reads are noted in granules of at least this size, and a content has about this many at most. */
enum { MIN_GRANULE = 64 << 10, MAX_GRANULES = 1 << 20 };

/* A check under way. The sums have come up to the first granule that no read has touched. */
typedef struct partial_check {
    running_sums sums;
    uint64_t granule;
    bool is_touched[];
} partial_check;

typedef struct content_verdict {
    pthread_mutex_t lock; /* guards all below */
    bool is_final;
    failure *loss; /* NULL if the content is sound */
    partial_check *check;
} content_verdict;

/* Of the encrypted contents, the one that is decoded soonest; or NULL. */
static const mapped_content *cheapest_encrypted(const content_map *map)
{
    const mapped_content *best = NULL;
    uint64_t least = UINT64_MAX;
    FOR_EACH (each, &map->contents) {
        if (each->password != PASSWORD_UNUSED && each->size > 0 &&
            map->extents.items[each->first_extent].offset + each->size < least) {
            best = each;
            least = map->extents.items[each->first_extent].offset + each->size;
        }
    }
    return best;
}

/* How many decoders fit into the memory that the cache leaves; at least 1. */
static uint64_t fitting_decoders(const content_map *map, uint64_t cache_size)
{
    const uint64_t memory = map->settings->allowed.memory;
    const memory_need need = pages_memory_need(map);
    return max_u64(1, (memory - min_u64(cache_size, memory)) /
                          max_u64(1, need.per_thread + need.per_slot));
}

static bool grow_verdicts(random_access *self, failure *why)
{
    const size_t count = self->pages.map->contents.count;
    if (count == self->verdict_count)
        return true;
    if (!map_grow_companion(&self->verdicts, self->verdict_count, count, sizeof *self->verdicts,
                            why))
        return false;
    /* A lock that has moved must be made anew. */
    for (size_t i = 0; i < count; i++)
        self->verdicts[i].lock = (pthread_mutex_t)PTHREAD_MUTEX_INITIALIZER;
    self->verdict_count = count;
    return true;
}

bool random_access_start(random_access *self, const content_map *map, uint64_t cache_size,
                         failure *why)
{
    const resources allowed = map->settings->allowed;
    const unsigned cursors = (unsigned)min_u64((uint64_t)allowed.threads + SPARE_CURSORS,
                                               fitting_decoders(map, cache_size));
    const store_plan plan = {.cache_size = cache_size,
                             .retained_size = cache_size / 2,
                             .threads = (unsigned)min_u64(allowed.threads, cursors),
                             .cursors = cursors};
    const mapped_content *sample = cheapest_encrypted(map);
    *self = (random_access){.lock = PTHREAD_MUTEX_INITIALIZER};
    if ((sample != NULL && !map_unlock(map, sample, why)) ||
        !pages_start(&self->pages, map, plan, why) || !grow_verdicts(self, why))
        return false;
    read_ahead_start(&self->ahead, &self->pages);
    return true;
}

void random_access_free(random_access *self)
{
    read_ahead_stop(&self->ahead);
    for (size_t i = 0; i < self->verdict_count; i++) {
        free(self->verdicts[i].loss);
        free(self->verdicts[i].check);
    }
    pages_free(&self->pages);
    free(self->verdicts);
}

void random_access_pause(random_access *self)
{
    read_ahead_pause(&self->ahead);
}

/* After a failure, reading ahead stays paused, since it could come to the new units. */
bool random_access_resume(random_access *self, failure *why)
{
    store_plan *plan = &self->pages.plan;
    plan->threads =
        (unsigned)min_u64(plan->threads, fitting_decoders(self->pages.map, plan->cache_size));
    if (!pages_grow(&self->pages, why) || !grow_verdicts(self, why))
        return false;
    read_ahead_resume(&self->ahead);
    return true;
}

/* Whether a part of the content may be given out before all of it is checked. */
static bool is_checked_in_parts(const mapped_content *content)
{
    return content->check == CHECK_UNITS && content->size > WHOLE_CONTENT_MAX;
}

/* The sequence that a read at `offset` belongs to; or else a new one, in place of the stalest. */
static read_sequence *find_sequence(random_access *self, const mapped_content *content,
                                    uint64_t offset)
{
    const mapped_content *all = self->pages.map->contents.items;
    const size_t number = (size_t)(content - all);
    read_sequence *stalest = self->sequences;
    for (read_sequence *each = self->sequences; each < self->sequences + READ_SEQUENCES; each++) {
        if (each->content == number && offset + SLACK >= each->end && offset <= each->end + SLACK)
            return each;
        stalest = each->used_at < stalest->used_at ? each : stalest;
    }
    if (stalest->content != EMPTY_CONTENT)
        pages_release(&self->pages, stalest->first_wanted, end_of_extents(&all[stalest->content]));
    *stalest = (read_sequence){number, offset, offset, end_of_extents(content), 0};
    return stalest;
}

/* Has the store retain what a sequential reader is yet to come to. A failure only costs time. */
static void follow(random_access *self, const mapped_content *content, data_region range)
{
    failure ignored;
    pthread_mutex_lock(&self->lock);
    read_sequence *own = find_sequence(self, content, range.offset);
    own->used_at = ++self->clock;
    own->end = max_u64(own->end, range.offset + range.size);
    if (own->end - own->start >= (own->start < SLACK ? LONG_FROM_START : LONG_SEQUENCE)) {
        const size_t first =
            map_find_extent(self->pages.map, content, own->end - min_u64(own->end, 2 * SLACK));
        if (first < own->first_wanted)
            pages_want(&self->pages, first, own->first_wanted, &ignored);
        else
            pages_release(&self->pages, own->first_wanted, first);
        own->first_wanted = first;
    }
    pthread_mutex_unlock(&self->lock);
}

static partial_check *start_check(const mapped_content *content)
{
    const uint64_t granule = is_checked_in_parts(content)
                                 ? max_u64(MIN_GRANULE, content->size / MAX_GRANULES)
                                 : content->size;
    const size_t alignment = alignof(partial_check);
    const size_t size =
        (sizeof(partial_check) + (size_t)(content->size / granule)) / alignment * alignment +
        alignment;
    partial_check *check = aligned_alloc(alignment, size);
    if (check != NULL) {
        memset(check, 0, size);
        running_sums_start(&check->sums, content->sums);
        check->granule = granule;
    }
    return check;
}

static bool finish_check(content_reader *reader, const mapped_content *content, running_sums *sums,
                         failure *why)
{
    const size_t unit = reader->store->map->extents.items[content->first_extent].unit;
    return reader_check_unit_end(reader, why) && running_sums_check(sums, why) &&
           (content->check != CHECK_TO_END ||
            reader_check_up_to(reader, unit, reader->store->map->units.items[unit].size - 1, why));
}

/* Notes the read, and takes the sums as far as all reads together have come. */
static bool advance_check(content_verdict *verdict, content_reader *reader,
                          const mapped_content *content, data_region range, failure *why)
{
    if (verdict->check == NULL && (verdict->check = start_check(content)) == NULL)
        return fail_memory(why);
    partial_check *check = verdict->check;
    for (uint64_t i = range.offset / check->granule; i * check->granule < range.offset + range.size;
         i++)
        check->is_touched[i] = true;
    const uint64_t start = check->sums.size;
    uint64_t end = start;
    while (end < content->size && check->is_touched[end / check->granule])
        end = min_u64(content->size, (end / check->granule + 1) * check->granule);
    const bool could_read = reader_pour(reader, content, (data_region){start, end - start},
                                        &check->sums, &null_sink, why);
    if (could_read ? end < content->size : failure_may_pass(why))
        return could_read;
    /* A damaged unit costs only its own bytes, and nobody can read such a content in full. */
    const bool ok = could_read ? finish_check(reader, content, &check->sums, why)
                               : is_checked_in_parts(content);
    free(check);
    verdict->check = NULL;
    if (!ok && !failure_may_pass(why) && (verdict->loss = malloc(sizeof *why)) != NULL)
        *verdict->loss = *why;
    verdict->is_final = ok || verdict->loss != NULL;
    return ok;
}

static bool check_for_read(random_access *self, content_reader *reader,
                           const mapped_content *content, data_region range, failure *why)
{
    content_verdict *verdict = &self->verdicts[content - self->pages.map->contents.items];
    if (content->check == CHECK_UNITS && content->sums.digest == NULL && !content->sums.has_crc32)
        return true;
    pthread_mutex_lock(&verdict->lock);
    const bool ok = verdict->is_final ? verdict->loss == NULL || fail_as(why, verdict->loss)
                                      : advance_check(verdict, reader, content, range, why);
    pthread_mutex_unlock(&verdict->lock);
    return ok;
}

typedef struct copier {
    sink sink;
    uint8_t *to;
} copier;

static bool copy_out(sink *base, const uint8_t *data, size_t size, failure *why)
{
    (void)why;
    copier *self = (copier *)base;
    self->to = mempcpy(self->to, data, size);
    return true;
}

/* How many bytes of data the entry has before `position`. */
static uint64_t data_before(const entry *described, const uint64_t *region_starts,
                            uint64_t position)
{
    if (!entry_is_sparse(described))
        return position;
    const size_t region = find_region(described, position);
    const uint64_t start = region < described->metadata->region_count
                               ? described->metadata->regions[region].offset
                               : position;
    return region_starts[region] + (position - min_u64(start, position));
}

static bool read_content(random_access *self, const entry *described, const uint64_t *region_starts,
                         const mapped_content *content, data_region range, uint8_t *to,
                         failure *why)
{
    const uint64_t first = data_before(described, region_starts, range.offset);
    const data_region data = {
        first, data_before(described, region_starts, range.offset + range.size) - first};
    copier out = {{copy_out}, to};
    hole_filler filler = hole_filler_start(described, &out.sink);
    filler.region = entry_is_sparse(described) ? find_region(described, range.offset) : 0;
    filler.position = range.offset;
    content_reader reader = {&self->pages, read_ahead_note, .context = &self->ahead};
    if (data.size > 0 && is_checked_in_parts(content))
        follow(self, content, data);
    const bool ok =
        data.size == 0 || (check_for_read(self, &reader, content, data, why) &&
                           reader_pour(&reader, content, data, NULL,
                                       entry_is_sparse(described) ? &filler.sink : &out.sink, why));
    memset(out.to, 0, (size_t)(to + range.size - out.to));
    /* The kernel keeps what a reader got. So a small file's memory can serve the next, which saves
     * clearing new memory for each. */
    reader_leave(&reader, ok && reader.held != NULL && content->extent_count == 1 &&
                              data.size == self->pages.map->units.items[reader.held->id.unit].size);
    reader_free(&reader);
    return ok;
}

bool random_access_read(random_access *self, const mapped_entry *wanted,
                        const uint64_t *region_starts, data_region range, uint8_t *to, failure *why)
{
    const content_map *map = self->pages.map;
    const mapped_content *content = &map->contents.items[wanted->content];
    if (wanted->loss != NULL)
        return fail_as(why, wanted->loss);
    return read_content(self, wanted->entry, region_starts, content, range, to, why) ||
           (content->fallback != EMPTY_CONTENT &&
            read_content(self, wanted->entry, region_starts,
                         &map->contents.items[content->fallback], range, to, why));
}
