#include "plugins/repair/pair_index.h"

#include "plugins/repair/format.h"

enum { BYTE_PAIRS = 1 << 16, MIN_COUNT = 2 };

/* A power of two from the square root of `size` to twice that. */
static uint32_t rough_root(size_t size)
{
    uint32_t root = 2 * MIN_COUNT;
    while ((size_t)root * root < size)
        root *= 2;
    return root;
}

/* A round that replaces c occurrences has at most c different neighbours on each side. Each earlier
 * round replaced at least c too, so there are at most BYTE_VALUES + raw_size / c symbols. */
uint32_t pair_index_round_limit(size_t raw_size)
{
    return 2 * (BYTE_VALUES + rough_root(raw_size));
}

/* After r replacements, at most BYTE_PAIRS + r pairs repeat, and at most (raw_size - r) / 2: about
 * a third of raw_size at worst. A rebuild therefore frees a fixed share of both arrays, which takes
 * a fixed share of all replacements to fill again. So the number of rebuilds is O(1). */
pair_index pair_index_lay_out(size_t raw_size, uint32_t *cells, arena *memory)
{
    const size_t pair_limit = raw_size / 8 * 3 + BYTE_PAIRS;
    pair_index index = {
        .cells = cells,
        .pair_limit = (uint32_t)(pair_limit < raw_size ? pair_limit : raw_size),
        .position_limit = (uint32_t)(raw_size + raw_size / 4),
        .shared_bucket = rough_root(raw_size),
    };
    index.buckets = arena_take(memory, index.shared_bucket + 1, sizeof *index.buckets);
    index.byte_pairs = arena_take(memory, BYTE_PAIRS, sizeof *index.byte_pairs);
    index.positions = arena_take(memory, index.position_limit, sizeof *index.positions);
    index.pairs = arena_take(memory, index.pair_limit + pair_index_round_limit(raw_size) + 1,
                             sizeof *index.pairs);
    return index;
}

void pair_index_fill(pair_index *index, const uint8_t *raw, size_t raw_size)
{
    /* Clearing only the slots in use keeps a small block cheap. */
    for (size_t at = 1; at < raw_size; at++)
        index->byte_pairs[raw[at - 1] << 8 | raw[at]] = NO_PAIR;

    uint32_t counted = NO_PAIR; /* the pair one position back, unless it was an overlap itself */
    for (size_t at = 1; at < raw_size; at++) {
        uint32_t *const slot = &index->byte_pairs[raw[at - 1] << 8 | raw[at]];
        if (*slot == NO_PAIR) {
            *slot = index->pair_count++;
            index->pairs[*slot] = (pair){.left = raw[at - 1], .is_run = raw[at - 1] == raw[at]};
        }
        const uint32_t number = *slot;
        const bool overlaps = number == counted;
        index->cells[at] = CELL_PAIR | number;
        index->pairs[number].count += !overlaps;
        counted = overlaps ? NO_PAIR : number;
    }
    index->width = (uint32_t)raw_size;
    index->cells[0] = CELL_LONE | BOUNDARY;
    index->cells[raw_size] = CELL_LONE | raw[raw_size - 1];
    index->cells[raw_size + 1] = CELL_LONE | BOUNDARY;
    pair_index_rebuild(index);
}

static uint32_t pop_shared(pair_index *index)
{
    uint32_t best = NO_PAIR;
    uint32_t best_count = index->shared_bucket - 1;
    uint32_t number = index->buckets[index->shared_bucket];
    index->buckets[index->shared_bucket] = NO_PAIR;
    while (number != NO_PAIR) {
        const pair entry = index->pairs[number];
        uint32_t loser = number;
        if (entry.count > best_count) {
            loser = best;
            best = number;
            best_count = entry.count;
        }
        if (loser != NO_PAIR)
            pair_index_enqueue(index, loser);
        number = entry.link;
    }
    return best;
}

/* A new pair is never more frequent than the one whose round made it, so the top only falls. */
uint32_t pair_index_pop(pair_index *index)
{
    if (index->top_bucket == index->shared_bucket) {
        const uint32_t best = pop_shared(index);
        if (best != NO_PAIR)
            return best;
        index->top_bucket--;
    }
    for (; index->top_bucket >= MIN_COUNT; index->top_bucket--) {
        uint32_t *const head = &index->buckets[index->top_bucket];
        while (*head != NO_PAIR) {
            const uint32_t number = *head;
            *head = index->pairs[number].link;
            if (index->pairs[number].count == index->top_bucket)
                return number;
            pair_index_enqueue(index, number);
        }
    }
    return NO_PAIR;
}

/* Leaves in each pair's link what its cells are to hold from now on. */
static void renumber_pairs(pair_index *index)
{
    uint32_t kept = 0;
    for (uint32_t number = 0; number < index->pair_count; number++) {
        pair *const entry = &index->pairs[number];
        entry->link = entry->count >= MIN_COUNT ? CELL_PAIR | kept++ : CELL_LONE | entry->left;
        entry->start = 0;
    }
}

/* Leaves in each pair's start how many cells it has. */
static void close_gaps(pair_index *index)
{
    uint32_t *const cells = index->cells;
    const uint32_t end = index->width + 1;
    uint32_t width = 0;
    for (uint32_t at = 1; at < end; at++) {
        cells[width + 1] = cells[at];
        width += cells[at] < CELL_HOLE;
    }
    cells[width + 1] = CELL_LONE | BOUNDARY;
    index->width = width;
    for (uint32_t at = 1; at <= width; at++) {
        if (cells[at] < CELL_LONE) {
            pair *const entry = &index->pairs[cells[at]];
            entry->start++;
            cells[at] = entry->link;
        }
    }
}

/* Leaves in each pair's start where its positions end. */
static void pack_pairs(pair_index *index)
{
    for (uint32_t bucket = 0; bucket <= index->shared_bucket; bucket++)
        index->buckets[bucket] = NO_PAIR;
    index->top_bucket = index->shared_bucket;

    uint32_t kept = 0;
    uint32_t end = 0;
    for (uint32_t number = 0; number < index->pair_count; number++) {
        pair entry = index->pairs[number];
        if (entry.count < MIN_COUNT)
            continue;
        end += entry.start;
        entry.start = end;
        index->pairs[kept] = entry;
        pair_index_enqueue(index, kept++);
    }
    index->pair_count = kept;
    index->pairs[kept].start = end;
}

void pair_index_rebuild(pair_index *index)
{
    renumber_pairs(index);
    close_gaps(index);
    pack_pairs(index);
    for (uint32_t at = index->width; at > 0; at--) {
        if (index->cells[at] < CELL_LONE)
            index->positions[--index->pairs[index->cells[at]].start] = at;
    }
}
