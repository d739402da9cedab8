/* The transform by induced sorting, without ever building the suffix array.
 *
 * induced_sort.h has the terms, and induced_sort.c the method. Its sweeps visit every row twice,
 * and decide by an unpredictable branch whether the row has work for them. With only 256 buckets
 * there is a better way. Each bucket is split into four queues, by the type of a position and that
 * of the one before it, laid out so that each sweep reads one stretch with nothing to skip:
 *
 *     up:    for each byte, the L-types after an L-type, then the LMS positions
 *     down:  for each byte, the L-types after an S-type, then the S-types after an S-type
 *
 * Each position is thus queued once and taken once. It is queued in the order of its bucket, so its
 * byte of the last column is written at that moment.
 *
 * The sweeps run twice. The first time they sort the LMS substrings, and find which are equal: two
 * neighbours in a queue are equal so far if the entries that queued them were.
 *
 * Where lms_dictionary.h has a shorter way, only the first run is needed, on its dictionary. */
#include "plugins/common/bwt.h"
#include "plugins/common/lms_dictionary.h"

#include <string.h>

enum { BYTE_VALUES = 256, AHEAD = SPARE_SLOTS };

typedef enum sweep_goal { SORT_SUBSTRINGS, WRITE_COLUMN } sweep_goal;

/* On an entry that differs from the one queued before it. */
#define DIFFERS STARTS_GROUP

typedef struct sorter {
    const uint8_t *block;
    uint32_t size;
    uint32_t *slots;
    uint8_t *last;
    uint32_t origin;
    uint32_t up_size; /* the slots that the sweep up reads; the sweep down has the rest */
    uint32_t counts[BYTE_VALUES][TYPE_PAIRS];
    uint32_t starts[BYTE_VALUES][TYPE_PAIRS];
    uint32_t cursors[BYTE_VALUES][TYPE_PAIRS];
    uint32_t sources[BYTE_VALUES]
                    [TYPE_PAIRS]; /* the run of equal entries that last fed each queue */
    uint32_t rows[BYTE_VALUES];
} sorter;

static void count_type_pairs(sorter *self, const uint64_t *s_types)
{
    const uint8_t *const block = self->block;
    const size_t size = self->size;
    memset(self->counts, 0, sizeof self->counts);
    uint64_t types = (s_types[(size - 1) / WORD_BITS] >> (size - 1) % WORD_BITS & 1) << 1;
    for (size_t position = 0; position < size;) {
        uint64_t word = s_types[position / WORD_BITS];
        const size_t end = size - position < WORD_BITS ? size : position + WORD_BITS;
        self->counts[block[position++]][types >> 1 | (word & 1) << 1]++;
        for (types = word >> (WORD_BITS - 2); position < end; word >>= 1)
            self->counts[block[position++]][word % TYPE_PAIRS]++;
    }
}

static void lay_out_queues(sorter *self)
{
    uint32_t slot = 0;
    for (size_t after_s = 0; after_s < 2; after_s++) {
        self->up_size = slot;
        for (size_t byte = 0; byte < BYTE_VALUES; byte++) {
            for (size_t queue = after_s; queue < TYPE_PAIRS; queue += 2) {
                self->starts[byte][queue] = slot;
                slot += self->counts[byte][queue];
            }
        }
    }
}

/* L-types fill their queues and rows upwards. */
static void prepare_sweep_up(sorter *self)
{
    memcpy(self->cursors, self->starts, sizeof self->cursors);
    uint32_t row = 0;
    for (size_t byte = 0; byte < BYTE_VALUES; byte++) {
        const uint32_t *const counts = self->counts[byte];
        self->rows[byte] = row;
        row += counts[L_AFTER_L] + counts[L_AFTER_S] + counts[LMS] + counts[S_AFTER_S];
    }
}

/* S-types fill their queues and rows downwards. LMS positions gather in the first, free slots. */
static void prepare_sweep_down(sorter *self)
{
    uint32_t lms_count = 0;
    for (size_t byte = 0; byte < BYTE_VALUES; byte++) {
        const uint32_t *const counts = self->counts[byte];
        lms_count += counts[LMS];
        self->cursors[byte][LMS] = lms_count;
        self->cursors[byte][S_AFTER_S] = self->starts[byte][S_AFTER_S] + counts[S_AFTER_S];
        self->rows[byte] += counts[LMS] + counts[S_AFTER_S];
    }
}

static ALWAYS_INLINE void sweep(sorter *self, sweep_goal goal, bool up)
{
    const uint8_t *const block = self->block;
    uint32_t *const slots = self->slots;
    uint8_t *const last = self->last;
    const ptrdiff_t step = up ? 1 : -1;
    const uint32_t *entry = up ? slots : slots + self->size - 1;
    const uint32_t *const stop = up ? slots + self->up_size : slots + self->up_size - 1;
    for (uint32_t source = 0; entry != stop; entry += step) {
        /* There are AHEAD spare slots at both ends. */
        __builtin_prefetch(block + (entry[step * AHEAD] & ~DIFFERS) - 1);
        uint32_t position = (goal == SORT_SUBSTRINGS ? *entry & ~DIFFERS : *entry) - 1;
        uint32_t before = position - 1;
        if (UNLIKELY(before >= BWT_MAX_SIZE)) {
            position = ring_before(position + 1, self->size);
            before = ring_before(position, self->size);
            if (position == 0)
                self->origin = self->rows[block[0]] - !up;
        }
        const size_t byte = block[position];
        const uint8_t byte_before = block[before];
        const size_t queue = up ? L_AFTER_L + (byte_before < byte) : LMS + (byte_before <= byte);
        if (goal == SORT_SUBSTRINGS) {
            source += *entry / DIFFERS;
            position |= (self->sources[byte][queue] != source) * DIFFERS;
            self->sources[byte][queue] = source;
        }
        /* There are too many queues for the processor to foresee their next lines by itself. */
        __builtin_prefetch(slots + self->cursors[byte][queue] + step * (AHEAD / 2), 1);
        slots[up ? self->cursors[byte][queue]++ : --self->cursors[byte][queue]] = position;
        if (goal == WRITE_COLUMN)
            last[up ? self->rows[byte]++ : --self->rows[byte]] = byte_before;
    }
}

/* Makes the marks of a queue hold for a reader that goes against the direction it was filled in. */
static void turn_marks(uint32_t *first, size_t count, ptrdiff_t step)
{
    uint32_t mark = DIFFERS;
    for (; count > 0; count--, first += step) {
        const uint32_t entry = *first;
        *first = (entry & ~DIFFERS) | mark;
        mark = entry & DIFFERS;
    }
}

/* Leaves the LMS positions in the first slots, as sort_lms_rotations() wants them. Their bitmap
 * takes the place of the types. */
static lms_set sort_lms_substrings(sorter *self, uint64_t *s_types)
{
    count_type_pairs(self, s_types);
    lay_out_queues(self);
    const lms_set lms = lms_from_types(s_types, self->size);
    prepare_sweep_up(self);
    bit_cursor cursor = bit_cursor_at(lms.bitmap, 0);
    for (size_t i = 0; i < lms.count; i++) {
        const uint32_t position = bit_cursor_next(&cursor);
        self->slots[self->cursors[self->block[position]][LMS]++] = position;
    }
    for (size_t byte = 0; byte < BYTE_VALUES; byte++) {
        if (self->counts[byte][LMS] != 0)
            self->slots[self->starts[byte][LMS]] |= DIFFERS;
    }
    memset(self->sources, 0, sizeof self->sources);
    sweep(self, SORT_SUBSTRINGS, true);
    for (size_t byte = 0; byte < BYTE_VALUES; byte++)
        turn_marks(self->slots + self->cursors[byte][L_AFTER_S] - 1, self->counts[byte][L_AFTER_S],
                   -1);
    prepare_sweep_down(self);
    sweep(self, SORT_SUBSTRINGS, false);
    turn_marks(self->slots, lms.count, 1);
    return lms;
}

static void write_column(sorter *self, uint32_t lms_count)
{
    for (size_t byte = BYTE_VALUES; byte-- > 0;) {
        const uint32_t count = self->counts[byte][LMS];
        lms_count -= count;
        memmove(self->slots + self->starts[byte][LMS], self->slots + lms_count,
                count * sizeof *self->slots);
    }
    prepare_sweep_up(self);
    sweep(self, WRITE_COLUMN, true);
    prepare_sweep_down(self);
    sweep(self, WRITE_COLUMN, false);
}

static NEVER_INLINE void classify_bytes(const uint8_t *bytes, uint32_t size, uint64_t *s_types)
{
    classify_types(bytes, sizeof *bytes, size, s_types);
}

/* Writes the column and the origin, or returns false. `bitmaps` begins with the block's types,
 * which are then still there. */
static bool try_dictionary(sorter *self, uint64_t *bitmaps)
{
    uint64_t *const copy = bitmaps + bitmap_words(self->size);
    memcpy(copy, bitmaps, bitmap_words(self->size) * sizeof *bitmaps);
    lms_dictionary dictionary;
    if (!collect_substrings(&dictionary, self->block, lms_from_types(copy, self->size),
                            self->slots))
        return false;
    self->block = dictionary.text;
    self->size = dictionary.size;
    self->slots = dictionary.sorted;
    classify_bytes(self->block, self->size, bitmaps);
    const lms_set lms = sort_lms_substrings(self, bitmaps);
    self->origin = transform_by_dictionary(&dictionary, lms,
                                           bitmaps + bitmap_words(dictionary.size), self->last);
    return true;
}

/* The recursion needs two slots for each LMS position and one for each distinct LMS substring. A
 * substring of three steps or more has that many positions to pay for them, but one of two steps
 * lacks a slot. Such a substring is low, high, low, and only so many differ. */
static size_t extra_slots(size_t size)
{
    enum { SHORT_SUBSTRINGS = 255 * 256 * 511 / 6 };
    const size_t lacking = size / 2 < SHORT_SUBSTRINGS ? size / 2 : SHORT_SUBSTRINGS;
    return (lacking > size / 4 ? lacking : size / 4) + 1;
}

static size_t all_slot_words(size_t size)
{
    return (size + extra_slots(size) + 2 * AHEAD + 1) / 2;
}

static size_t all_bitmap_words(size_t size)
{
    return bitmap_words(size) + sort_bitmap_words(size);
}

size_t bwt_forward_workspace(size_t size)
{
    return (all_slot_words(size) + all_bitmap_words(size)) * sizeof(uint64_t);
}

bwt_column bwt_forward(const uint8_t *block, uint32_t size, void *workspace)
{
    /* Most blocks leave the extra slots untouched. The bitmaps follow them, and the column ends
     * the workspace, so that it takes the bitmaps' place and no more memory than it must. */
    uint64_t *const bitmaps = (uint64_t *)workspace + all_slot_words(size);
    sorter self;
    self.block = block;
    self.size = size;
    self.slots = (uint32_t *)workspace + AHEAD;
    self.last = (uint8_t *)workspace + bwt_forward_workspace(size) - size;
    self.origin = 0;
    if (memcmp(block, block + 1, size - 1) == 0)
        return (bwt_column){memcpy(self.last, block, size), size, 0};

    classify_bytes(block, size, bitmaps);
    if (try_dictionary(&self, bitmaps))
        return (bwt_column){self.last, size, self.origin};
    const lms_set lms = sort_lms_substrings(&self, bitmaps);
    sort_lms_rotations(lms, self.slots, self.slots + 2 * (size_t)lms.count,
                       bitmaps + bitmap_words(size));
    write_column(&self, lms.count);
    return (bwt_column){self.last, size, self.origin};
}
