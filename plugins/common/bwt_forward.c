/* The transform by induced sorting, without ever building the suffix array.
 *
 * valleys.h has the terms, and valleys.c the method. Its sweeps visit every row twice, and decide
 * by an unpredictable branch whether the row has work for them. With only 256 buckets there is a
 * better way. Each bucket is split into four queues, by the slope of a position and that of the one
 * before it, and the queues are laid out so that each sweep reads one stretch with nothing to skip:
 *
 *     up:    for each byte, the falls after a fall, then the valleys
 *     down:  for each byte, the peaks (falls after a rise), then the rises after a rise
 *
 * Each position is thus queued once and taken once. It is queued in the order of its bucket, so its
 * byte of the last column is written at that moment.
 *
 * The sweeps run twice. The first time they sort the spans, and also find which are equal: two
 * neighbours in a queue are equal so far if the entries that queued them were.
 */
#include "plugins/common/bwt.h"
#include "plugins/common/valleys.h"

#include <string.h>

enum { BYTE_VALUES = 256, AHEAD = 48 };

/* Bit 0: the position before rises. Bit 1: the position itself does. */
typedef enum shape { FALL, PEAK, VALLEY, RISE, SHAPES } shape;

typedef enum sweep_goal { SORT_SPANS, WRITE_COLUMN } sweep_goal;

/* On an entry that differs from the one queued before it. */
#define DIFFERS SPAN_IS_NEW

typedef struct sorter {
    const uint8_t *block;
    uint32_t size;
    uint32_t *slots;
    uint8_t *last;
    uint32_t origin;
    uint32_t up_size; /* the slots that the sweep up reads; the sweep down has the rest */
    uint32_t counts[BYTE_VALUES][SHAPES];
    uint32_t starts[BYTE_VALUES][SHAPES];
    uint32_t cursors[BYTE_VALUES][SHAPES];
    uint32_t sources[BYTE_VALUES][SHAPES]; /* the run of equal entries that last fed each queue */
    uint32_t rows[BYTE_VALUES];
} sorter;

static void count_shapes(sorter *self, const uint64_t *rises)
{
    const uint8_t *const block = self->block;
    const size_t size = self->size;
    memset(self->counts, 0, sizeof self->counts);
    uint64_t slopes = (rises[(size - 1) / WORD_BITS] >> (size - 1) % WORD_BITS & 1) << 1;
    for (size_t position = 0; position < size;) {
        uint64_t word = rises[position / WORD_BITS];
        const size_t end = size - position < WORD_BITS ? size : position + WORD_BITS;
        self->counts[block[position++]][slopes >> 1 | (word & 1) << 1]++;
        for (slopes = word >> (WORD_BITS - 2); position < end; word >>= 1)
            self->counts[block[position++]][word % SHAPES]++;
    }
}

static void lay_out_queues(sorter *self)
{
    uint32_t slot = 0;
    for (size_t after_rise = 0; after_rise < 2; after_rise++) {
        self->up_size = slot;
        for (size_t byte = 0; byte < BYTE_VALUES; byte++) {
            for (size_t queue = after_rise; queue < SHAPES; queue += 2) {
                self->starts[byte][queue] = slot;
                slot += self->counts[byte][queue];
            }
        }
    }
}

/* Falls fill their queues and rows upwards. */
static void prepare_sweep_up(sorter *self)
{
    memcpy(self->cursors, self->starts, sizeof self->cursors);
    uint32_t row = 0;
    for (size_t byte = 0; byte < BYTE_VALUES; byte++) {
        const uint32_t *const counts = self->counts[byte];
        self->rows[byte] = row;
        row += counts[FALL] + counts[PEAK] + counts[VALLEY] + counts[RISE];
    }
}

/* Rises fill theirs downwards. The valleys gather in the first slots, which are free by then. */
static void prepare_sweep_down(sorter *self)
{
    uint32_t valleys = 0;
    for (size_t byte = 0; byte < BYTE_VALUES; byte++) {
        const uint32_t *const counts = self->counts[byte];
        valleys += counts[VALLEY];
        self->cursors[byte][VALLEY] = valleys;
        self->cursors[byte][RISE] = self->starts[byte][RISE] + counts[RISE];
        self->rows[byte] += counts[VALLEY] + counts[RISE];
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
        uint32_t position = (goal == SORT_SPANS ? *entry & ~DIFFERS : *entry) - 1;
        uint32_t before = position - 1;
        if (UNLIKELY(before >= BWT_MAX_SIZE)) {
            position = ring_before(position + 1, self->size);
            before = ring_before(position, self->size);
            if (position == 0)
                self->origin = self->rows[block[0]] - !up;
        }
        const size_t byte = block[position];
        const uint8_t byte_before = block[before];
        const size_t queue = up ? FALL + (byte_before < byte) : VALLEY + (byte_before <= byte);
        if (goal == SORT_SPANS) {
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

static void sort_spans(sorter *self, valley_set valleys)
{
    prepare_sweep_up(self);
    bit_cursor cursor = bit_cursor_at(valleys.bitmap, 0);
    for (size_t i = 0; i < valleys.count; i++) {
        const uint32_t valley = bit_cursor_next(&cursor);
        self->slots[self->cursors[self->block[valley]][VALLEY]++] = valley;
    }
    for (size_t byte = 0; byte < BYTE_VALUES; byte++) {
        if (self->counts[byte][VALLEY] != 0)
            self->slots[self->starts[byte][VALLEY]] |= DIFFERS;
    }
    memset(self->sources, 0, sizeof self->sources);
    sweep(self, SORT_SPANS, true);
    for (size_t byte = 0; byte < BYTE_VALUES; byte++)
        turn_marks(self->slots + self->cursors[byte][PEAK] - 1, self->counts[byte][PEAK], -1);
    prepare_sweep_down(self);
    sweep(self, SORT_SPANS, false);
    turn_marks(self->slots, valleys.count, 1);
}

static void write_column(sorter *self, uint32_t valleys)
{
    for (size_t byte = BYTE_VALUES; byte-- > 0;) {
        const uint32_t count = self->counts[byte][VALLEY];
        valleys -= count;
        memmove(self->slots + self->starts[byte][VALLEY], self->slots + valleys,
                count * sizeof *self->slots);
    }
    prepare_sweep_up(self);
    sweep(self, WRITE_COLUMN, true);
    prepare_sweep_down(self);
    sweep(self, WRITE_COLUMN, false);
}

/* The recursion needs two slots for each valley and one for each distinct span. A span of three
 * steps or more has that many positions to pay for them, but one of two steps lacks a slot. Such a
 * span is low, high, low, and only so many differ. */
static size_t extra_slots(size_t size)
{
    enum { SHORT_SPANS = 255 * 256 * 511 / 6 };
    const size_t lacking = size / 2 < SHORT_SPANS ? size / 2 : SHORT_SPANS;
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

    find_rises(block, sizeof *block, size, bitmaps);
    count_shapes(&self, bitmaps);
    lay_out_queues(&self);
    const valley_set valleys = valleys_from_rises(bitmaps, size);
    sort_spans(&self, valleys);
    sort_valleys(valleys, self.slots, self.slots + 2 * (size_t)valleys.count,
                 bitmaps + bitmap_words(size));
    write_column(&self, valleys.count);
    return (bwt_column){self.last, size, self.origin};
}
