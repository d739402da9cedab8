/* The transform of a block, from the dictionary of its LMS substrings (lms_dictionary.h).
 *
 * The sweeps are the last two of bwt_forward.c, with offsets in the dictionary for positions. From
 * the end of a substring they work back to its start. The byte before that start is not in the
 * dictionary, but it is the last byte but one of the substring that ends there. The sweep up reads
 * that byte, and leaves it in the LMS position's slot, at which the sweep down arrives again. */
#include "plugins/common/lms_dictionary.h"

#include <string.h>

enum { BYTE_VALUES = 256, AHEAD = 32 };

typedef struct sweeper {
    const uint8_t *text;
    uint32_t *slots;
    uint32_t block_start; /* the one offset that stands for the block's first byte */
    uint32_t origin;
    uint32_t counts[BYTE_VALUES][TYPE_PAIRS];
    uint32_t starts[BYTE_VALUES][TYPE_PAIRS];
    uint32_t cursors[BYTE_VALUES][TYPE_PAIRS];
    uint32_t rows[BYTE_VALUES];
} sweeper;

/* Counts each position of a substring `uses` times, but for its `end`, which begins another. */
static void count_type_pairs(sweeper *self, uint32_t start, uint32_t end, uint32_t uses)
{
    size_t is_s_type = 0;
    for (uint32_t at = end - 1; at >= start; at--) {
        const size_t after_s = self->text[at - 1] < self->text[at] + is_s_type;
        self->counts[self->text[at]][2 * is_s_type + after_s] += uses;
        is_s_type = after_s;
    }
}

/* Replaces each substring's uses by its name, which is its rank. Fills in the counts, each name's
 * end, and the bitmap of the ring's buckets. */
static void name_substrings(sweeper *self, lms_dictionary dictionary, lms_set text_lms,
                            uint64_t *bucket_starts)
{
    /* Every second LMS substring of the text only leads from one of ours to the next. */
    for (size_t i = 0, kept = 0; kept < dictionary.count; i++) {
        const uint32_t start = dictionary.sorted[i] & ~STARTS_GROUP;
        dictionary.sorted[kept] = start;
        kept += dictionary.uses[start / 2] != 0;
    }
    memset(self->counts, 0, sizeof self->counts);
    memset(bucket_starts, 0, bitmap_words(dictionary.ring_size) * sizeof *bucket_starts);
    bucket_starts[0] = 1;
    size_t row = 0;
    for (uint32_t name = 0; name < dictionary.count; name++) {
        const uint32_t start = dictionary.sorted[name];
        const uint32_t uses = dictionary.uses[start / 2];
        bit_cursor next_lms = bit_cursor_at(text_lms.bitmap, start + 1);
        dictionary.uses[start / 2] = name;
        dictionary.ends[name] = bit_cursor_next(&next_lms);
        count_type_pairs(self, start, dictionary.ends[name], uses);
        row += uses;
        bucket_starts[row / WORD_BITS] |= (uint64_t)1 << row % WORD_BITS;
    }
}

/* L-types fill their queues and rows upwards, and S-types downwards. Returns the slots' number. */
static uint32_t lay_out_queues(sweeper *self, uint32_t lms_count)
{
    uint32_t next[TYPE_PAIRS] = {
        [L_AFTER_S] = 0,
        [LMS] = lms_count,
        [L_AFTER_L] = 2 * lms_count,
        [S_AFTER_S] = 2 * lms_count,
    };
    uint32_t row = 0;
    for (size_t byte = 0; byte < BYTE_VALUES; byte++) {
        self->rows[byte] = row;
        for (size_t queue = 0; queue < TYPE_PAIRS; queue++) {
            self->starts[byte][queue] = next[queue];
            next[queue] += self->counts[byte][queue];
            self->cursors[byte][queue] = queue < LMS ? self->starts[byte][queue] : next[queue];
            row += self->counts[byte][queue];
        }
    }
    return next[L_AFTER_L] > next[S_AFTER_S] ? next[L_AFTER_L] : next[S_AFTER_S];
}

/* Queues the position before each one in a queue, and writes its byte of the last column. */
static ALWAYS_INLINE void sweep_queue(sweeper *restrict self, size_t bucket, type_pair taken,
                                      uint8_t *restrict last)
{
    const uint8_t *const text = self->text;
    uint32_t *const slots = self->slots;
    const uint32_t block_start = self->block_start;
    const bool up = taken == L_AFTER_L || taken == LMS;
    const ptrdiff_t step = up ? 1 : -1;
    uint32_t *const lowest = slots + self->starts[bucket][taken];
    uint32_t *const end = lowest + self->counts[bucket][taken];
    const uint32_t *const stop = up ? end : lowest - 1;
    for (uint32_t *entry = up ? lowest : end - 1; entry != stop; entry += step) {
        const uint32_t position = *entry - 1;
        const uint32_t byte = text[position];
        uint32_t byte_before = (text - 1)[position];
        if (taken == LMS)
            *entry = byte;
        const size_t queue = up ? L_AFTER_L + (byte_before < byte) : LMS + (byte_before <= byte);
        uint32_t *const cursor = &self->cursors[byte][queue];
        uint32_t *const slot = slots + (up ? (*cursor)++ : --*cursor);
        const uint32_t row = up ? self->rows[byte]++ : --self->rows[byte];
        /* There are too many queues for the processor to foresee their next lines by itself. */
        __builtin_prefetch(slot + step * AHEAD, 1);
        if (!up)
            byte_before ^= (byte_before ^ *slot) & -(uint32_t)(queue == LMS);
        *slot = position;
        last[row] = (uint8_t)byte_before;
        if (UNLIKELY(position == block_start))
            self->origin = row;
    }
}

static void write_column(sweeper *self, uint8_t *last)
{
    for (size_t byte = 0; byte < BYTE_VALUES; byte++) {
        sweep_queue(self, byte, L_AFTER_L, last);
        sweep_queue(self, byte, LMS, last);
    }
    for (size_t byte = 0; byte < BYTE_VALUES; byte++)
        self->rows[byte] += self->counts[byte][LMS] + self->counts[byte][S_AFTER_S];
    for (size_t byte = BYTE_VALUES; byte-- > 0;) {
        sweep_queue(self, byte, S_AFTER_S, last);
        sweep_queue(self, byte, L_AFTER_S, last);
    }
}

uint32_t transform_by_dictionary(const lms_dictionary *self, lms_set text_lms, uint64_t *bitmaps,
                                 uint8_t *last)
{
    const lms_dictionary dictionary = *self;
    const uint32_t size = dictionary.ring_size;
    uint32_t *const names = dictionary.ring;
    uint32_t *const seeds = names + size;
    sweeper sweeps;
    sweeps.text = dictionary.text;
    sweeps.slots = names;
    name_substrings(&sweeps, dictionary, text_lms, bitmaps);
    const uint32_t first_start = names[0];
    for (size_t i = 0; i < size; i++)
        names[i] = dictionary.uses[names[i] / 2];

    /* The substring with the block's first byte gets a copy of its own, which shows the origin. */
    const uint32_t first_steps = dictionary.ends[names[0]] - first_start;
    memcpy(dictionary.text + dictionary.size, dictionary.text + first_start - 1, first_steps + 1);
    sweeps.block_start = dictionary.size + 1 + dictionary.first_byte_at;
    sweeps.origin = 0;

    const name_ring ring = {names, size, dictionary.count, bitmaps, seeds + size, seeds};
    const uint32_t first_row = transform_names(ring, bitmaps + bitmap_words(size));
    for (size_t row = 0; row < size; row++)
        seeds[row] = dictionary.ends[seeds[row]];
    seeds[first_row] = dictionary.size + 1 + first_steps;
    /* Where nearly all other positions have one type, the text has to make way for their queues. */
    uint8_t *const queues_end = (uint8_t *)(sweeps.slots + lay_out_queues(&sweeps, size));
    if (queues_end > dictionary.text)
        sweeps.text = memmove(queues_end, dictionary.text, seeds[first_row]);
    write_column(&sweeps, last);
    return sweeps.origin;
}
