/* The recursive half of induced sorting (SA-IS), on rings.
 *
 * The rotations at LMS positions compare as the sequences of LMS substrings that follow them. So
 * name each LMS substring by its rank, write the names in text order, and sort the rotations of
 * that ring, which is at most half as long.
 *
 * A ring of names is sorted by induction. Rotations with one first symbol share a bucket, in which
 * the L-type ones come first. Given the LMS positions in order, a sweep up the rows meets each
 * rotation before the L-type one that precedes it in the text, and appends the latter to its
 * bucket. A sweep down induces the S-type ones likewise. Started from LMS positions in any order,
 * the two sweeps sort the LMS substrings, which is what the next depth needs.
 *
 * Equal rotations of a periodic ring may come in any order, so no sentinel is needed: the
 * recursion ends when the names are all different, or all the same.
 *
 * Names get rarer at each depth. Once few positions share one, prefix doubling finishes sooner.
 *
 * Nothing is counted: naming leaves a bitmap of the rows where buckets begin. The time goes into
 * cache misses, so each loop asks for its data well ahead. */
#include "plugins/common/induced_sort.h"

#include <string.h>

/* A row holds a position, and the type of the one before it, which says which sweep places that. */
#define AFTER_L 0x80000000U
#define AFTER_S 0x40000000U
#define POSITION_MASK 0x3FFFFFFFU

/* How many steps early a loop prefetches: its data, and then what that data points to. */
enum { AHEAD = 96, NEAR = 16 };

enum { BATCH = 2048, ROWS_IN_LINE = 16 };

/* Prefix doubling is tried where fewer LMS positions than this share a name, on average. */
enum { LARGE_GROUP = 6 };

lms_set lms_from_types(uint64_t *s_types, uint32_t size)
{
    lms_set lms = {s_types, 0, size};
    uint64_t carry = s_types[(size - 1) / WORD_BITS] >> (size - 1) % WORD_BITS & 1;
    for (size_t index = 0; index < bitmap_words(size); index++) {
        const uint64_t word = s_types[index];
        s_types[index] = word & ~(word << 1 | carry);
        carry = word >> (WORD_BITS - 1);
        lms.count += (uint32_t)__builtin_popcountll(s_types[index]);
    }
    s_types[size / WORD_BITS] |= (uint64_t)1 << size % WORD_BITS;
    return lms;
}

void list_lms_positions(lms_set lms, uint32_t *positions)
{
    bit_cursor cursor = bit_cursor_at(lms.bitmap, 0);
    for (size_t i = 0; i < lms.count; i++)
        positions[i] = bit_cursor_next(&cursor);
}

typedef enum bucket_side { BUCKET_START = 0, BUCKET_END = 1 } bucket_side;

static void reset_buckets(name_ring ring, bucket_side side)
{
    bit_cursor starts = bit_cursor_at(ring.bucket_starts, side);
    for (size_t name = 0; name < ring.alphabet; name++)
        ring.buckets[name] = bit_cursor_next(&starts);
}

/* What two sweeps leave in the rows. */
typedef enum row_content { POSITIONS, NAMES_BEFORE } row_content;

/* Lists the rows with `flag` among the `count` from `first` on, up or down. Returns how many. */
static ALWAYS_INLINE size_t list_flagged_rows(name_ring ring, uint32_t flag, bool up,
                                              uint32_t first, size_t count, uint32_t *rows)
{
    size_t listed = 0;
#pragma GCC unroll 4
    for (size_t i = 0; i < count; i++) {
        const uint32_t row = (uint32_t)(up ? first + i : first - i);
        rows[listed] = row;
        listed += (ring.order[row] & flag) != 0;
    }
    return listed;
}

static ALWAYS_INLINE const uint32_t *name_before(name_ring ring, uint32_t row)
{
    return ring.names + (ring.order[row] & POSITION_MASK) - 1;
}

/* The two names that a row needs may lie in two cache lines. */
static ALWAYS_INLINE void prefetch_names(name_ring ring, uint32_t row)
{
    __builtin_prefetch(name_before(ring, row));
    __builtin_prefetch(name_before(ring, row) - 1);
}

/* Places the position before the one in `row`, and returns its row. For NAMES_BEFORE, a position
 * that has served gives way to the name before it, and *origin gets the row of position 1. */
static ALWAYS_INLINE uint32_t induce(name_ring ring, bool up, row_content content, uint32_t row,
                                     uint32_t *origin)
{
    uint32_t position = (ring.order[row] & POSITION_MASK) - 1;
    uint32_t before = position - 1;
    if (UNLIKELY(before > POSITION_MASK)) {
        position = ring_before(position + 1, ring.size);
        before = ring_before(position, ring.size);
        if (content == NAMES_BEFORE && position == 0)
            *origin = row;
    }
    const uint32_t name = ring.names[position];
    const uint32_t earlier = ring.names[before];
    const uint32_t target = up ? ring.buckets[name]++ : --ring.buckets[name];
    const uint32_t flag = up ? AFTER_L >> (earlier < name) : (earlier <= name) * AFTER_S;
    uint32_t entry = position | flag;
    if (content == NAMES_BEFORE) {
        ring.order[row] = name;
        if (!up) {
            /* An LMS position will not be read again. */
            entry ^= (entry ^ earlier) & -(uint32_t)(earlier > name);
            if (UNLIKELY(position == 1))
                *origin = target;
        }
    }
    __builtin_prefetch(ring.order + target + (up ? ROWS_IN_LINE : -ROWS_IN_LINE), 1);
    ring.order[target] = entry;
    return target;
}

/* A sweep up places the L-types, and a sweep down the S-types, after which only the LMS positions
 * have no flag.
 *
 * Whether a row has work cannot be predicted, so those that have are listed first, a batch at a
 * time. A batch is cut short where it fills a row of its own, and the next is then smaller. */
static ALWAYS_INLINE void sweep(name_ring ring, bool up, row_content content, uint32_t *origin)
{
    uint32_t rows[BATCH] = {0};
    reset_buckets(ring, up ? BUCKET_START : BUCKET_END);
    size_t batch = BATCH;
    for (size_t done = 0; done < ring.size;) {
        const uint32_t first = (uint32_t)(up ? done : ring.size - 1 - done);
        size_t count = ring.size - done < batch ? ring.size - done : batch;
        size_t listed = list_flagged_rows(ring, up ? AFTER_L : AFTER_S, up, first, count, rows);
        for (size_t i = 0; i < listed && i < AHEAD; i++)
            prefetch_names(ring, rows[i]);
        for (size_t i = 0; i < listed; i++) {
            if (i + AHEAD < listed)
                prefetch_names(ring, rows[i + AHEAD]);
            /* The word before the names is no name, but a prefetch cannot fail. */
            if (i + NEAR < listed)
                __builtin_prefetch(ring.buckets + *name_before(ring, rows[i + NEAR]));
            const uint32_t target = induce(ring, up, content, rows[i], origin);
            const size_t distance = up ? target - first : first - target;
            if (UNLIKELY(distance < count)) {
                count = distance;
                while (listed > i + 1 &&
                       (up ? rows[listed - 1] >= target : rows[listed - 1] <= target))
                    listed--;
            }
        }
        done += count;
        batch = 2 * count < BATCH ? 2 * count : BATCH;
    }
}

static void induce_positions(name_ring ring)
{
    sweep(ring, true, POSITIONS, NULL);
    sweep(ring, false, POSITIONS, NULL);
}

static void sort_lms_substrings(name_ring ring, lms_set lms)
{
    memset(ring.order, 0, ring.size * sizeof *ring.order);
    reset_buckets(ring, BUCKET_END);
    bit_cursor cursor = bit_cursor_at(lms.bitmap, 0);
    for (size_t i = 0; i < lms.count; i++) {
        const uint32_t position = bit_cursor_next(&cursor);
        ring.order[--ring.buckets[ring.names[position]]] = position | AFTER_L;
    }
    induce_positions(ring);
    size_t kept = 0;
    for (size_t row = 0; row < ring.size; row++) {
        const uint32_t entry = ring.order[row];
        ring.order[kept] = entry;
        kept += entry <= POSITION_MASK;
    }
}

static bool same_names(name_ring ring, uint32_t a, uint32_t b, uint32_t steps)
{
    for (; ring.names[a] == ring.names[b]; steps--) {
        if (steps == 0)
            return true;
        a = a + 1 < ring.size ? a + 1 : 0;
        b = b + 1 < ring.size ? b + 1 : 0;
    }
    return false;
}

/* The steps from an LMS position to the next. */
static uint32_t steps_of(lms_set lms, uint32_t position)
{
    bit_cursor cursor = bit_cursor_at(lms.bitmap, position + 1);
    const uint32_t end = bit_cursor_next(&cursor);
    if (end < lms.ring_size)
        return end - position;
    cursor = bit_cursor_at(lms.bitmap, 0);
    return end - position + bit_cursor_next(&cursor);
}

/* Most substrings are short, and are compared without a branch. */
static void mark_distinct_substrings(name_ring ring, lms_set lms)
{
    enum { WINDOW = 8 };
    /* From WINDOW - 1 - steps on, it has all ones for each name of a substring. */
    static const uint32_t masks[2 * WINDOW] = {~0U, ~0U, ~0U, ~0U, ~0U, ~0U, ~0U, ~0U};
    uint32_t previous = 0;
    uint32_t previous_steps = 0;
    for (size_t i = 0; i < lms.count; i++) {
        if (i + AHEAD < lms.count) {
            __builtin_prefetch(ring.names + ring.order[i + AHEAD]);
            __builtin_prefetch(ring.names + ring.order[i + AHEAD] + WINDOW - 1);
            __builtin_prefetch(lms.bitmap + ring.order[i + AHEAD] / WORD_BITS);
        }
        const uint32_t position = ring.order[i];
        const bool is_inside = position + WORD_BITS < ring.size && previous + WINDOW < ring.size;
        const uint64_t next_lms = is_inside ? bits_from(lms.bitmap, position) & ~(uint64_t)1 : 0;
        uint32_t steps = (uint32_t)__builtin_ctzll(next_lms | 1U << WINDOW);
        uint32_t difference = 0;
        if (LIKELY(steps < WINDOW)) {
            const uint32_t *const mask = masks + WINDOW - 1 - steps;
            for (size_t at = 0; at < WINDOW; at++)
                difference |= (ring.names[position + at] ^ ring.names[previous + at]) & mask[at];
            difference |= steps ^ previous_steps;
        } else {
            steps = steps_of(lms, position);
            difference = steps != previous_steps || !same_names(ring, previous, position, steps);
        }
        ring.order[i] = position | (difference != 0) * STARTS_GROUP;
        previous = position;
        previous_steps = steps;
    }
}

/* Moves the sorted LMS positions to the ends of their buckets, and empties the other rows. */
static void seed_sorted_lms(name_ring ring, uint32_t count)
{
    memset(ring.order + count, 0, (ring.size - count) * sizeof *ring.order);
    reset_buckets(ring, BUCKET_END);
    for (size_t i = count; i-- > 0;) {
        if (i >= AHEAD)
            __builtin_prefetch(ring.names + ring.order[i - AHEAD]);
        const uint32_t position = ring.order[i];
        ring.order[i] = 0;
        ring.order[--ring.buckets[ring.names[position]]] = position | AFTER_L;
    }
}

/* Does all but the last two sweeps. */
static void place_lms(name_ring ring, uint64_t *bitmaps)
{
    classify_types(ring.names, sizeof *ring.names, ring.size, bitmaps);
    const lms_set lms = lms_from_types(bitmaps, ring.size);
    sort_lms_substrings(ring, lms);
    mark_distinct_substrings(ring, lms);
    sort_lms_rotations(lms, ring.order, ring.buckets, bitmaps + bitmap_words(ring.size));
    seed_sorted_lms(ring, lms.count);
}

uint32_t transform_names(name_ring ring, uint64_t *bitmaps)
{
    uint32_t origin = 0;
    place_lms(ring, bitmaps);
    sweep(ring, true, NAMES_BEFORE, &origin);
    sweep(ring, false, NAMES_BEFORE, &origin);
    return origin;
}

/* Returns the number of distinct LMS substrings. */
static uint32_t find_bucket_starts(const uint32_t *order, uint32_t count, uint64_t *starts)
{
    uint32_t distinct = 0;
    size_t row = count;
    uint64_t word = 1;
    for (size_t index = bitmap_words(count); index-- > 0; word = 0) {
        while (row > index * WORD_BITS) {
            const bool is_new = (order[--row] & STARTS_GROUP) != 0;
            word = 2 * word + is_new;
            distinct += is_new;
        }
        starts[index] = word;
    }
    return distinct;
}

/* By arithmetic, since the build has to allow for processors without a popcount instruction. */
static ALWAYS_INLINE uint32_t count_bits(uint32_t bits)
{
    bits -= bits >> 1 & 0x55555555U;
    bits = (bits & 0x33333333U) + (bits >> 2 & 0x33333333U);
    return ((bits + (bits >> 4)) & 0x0F0F0F0FU) * 0x01010101U >> 24;
}

/* Replaces each position by the number of LMS positions before it, and keeps its mark. `directory`
 * gets a pair for every 32 positions: which of them are LMS, and how many LMS came before. */
static void number_lms(lms_set lms, uint32_t *order, uint32_t *directory)
{
    uint32_t before = 0;
    for (size_t pair = 0; pair <= lms.ring_size / 32; pair++) {
        directory[2 * pair] = (uint32_t)(lms.bitmap[pair / 2] >> pair % 2 * 32);
        directory[2 * pair + 1] = before;
        before += count_bits(directory[2 * pair]);
    }
    for (size_t i = 0; i < lms.count; i++) {
        if (i + AHEAD < lms.count)
            __builtin_prefetch(directory + (size_t)(order[i + AHEAD] & POSITION_MASK) / 32 * 2);
        const uint32_t position = order[i] & POSITION_MASK;
        const uint32_t *const pair = directory + (size_t)position / 32 * 2;
        const uint32_t number = pair[1] + count_bits(pair[0] & ((1U << position % 32) - 1));
        order[i] = (order[i] & STARTS_GROUP) | number;
    }
}

static void write_names(const uint32_t *order, uint32_t count, const uint64_t *starts,
                        uint32_t *names)
{
    uint32_t distinct = 0;
    for (size_t i = 0; i < count; i++) {
        if (i + AHEAD < count)
            __builtin_prefetch(names + (order[i + AHEAD] & POSITION_MASK), 1);
        distinct += starts[i / WORD_BITS] >> i % WORD_BITS & 1;
        names[order[i] & POSITION_MASK] = distinct - 1;
    }
}

/* Replaces each "the i-th LMS position" by its position. */
static void look_up_positions(lms_set lms, uint32_t *order, uint32_t *positions)
{
    list_lms_positions(lms, positions);
    for (size_t i = 0; i < lms.count; i++) {
        if (i + AHEAD < lms.count)
            __builtin_prefetch(positions + (order[i + AHEAD] & POSITION_MASK));
        order[i] = positions[order[i] & POSITION_MASK];
    }
}

void sort_lms_rotations(lms_set lms, uint32_t *order, uint32_t *buckets, uint64_t *bitmaps)
{
    const uint32_t distinct = find_bucket_starts(order, lms.count, bitmaps);
    if (distinct == lms.count || distinct == 1) {
        for (size_t i = 0; i < lms.count; i++)
            order[i] &= POSITION_MASK;
        return;
    }
    uint32_t *const names = order + lms.count;
    uint64_t *const more_bitmaps = bitmaps + bitmap_words(lms.count);
    number_lms(lms, order, buckets);
    if (distinct <= lms.count / LARGE_GROUP ||
        !sort_by_doubling((doubling){lms.count, order, names, more_bitmaps, buckets})) {
        write_names(order, lms.count, bitmaps, names);
        const name_ring ring = {names, lms.count, distinct, bitmaps, buckets, order};
        place_lms(ring, more_bitmaps);
        induce_positions(ring);
    }
    look_up_positions(lms, order, names);
}
