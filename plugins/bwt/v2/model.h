/* What is known about the column so far.
 *
 * The column is a sequence of runs, and each run is three symbols of 16 values: the high and the
 * low nibble of its byte, and the class of its length. A table row has a weight for each value, so
 * it is one vector, and a symbol costs the same few vector operations whatever it is
 * (prediction.h). No branch depends on it, where the yes-or-no questions of version 1 mispredict in
 * most runs.
 *
 * Those operations form one long chain, and each symbol has to wait for the one before. So the
 * column is cut into STREAMS that are coded in step, each with a range coder of its own. Each
 * stream lies among other contexts and so learns for itself, but for one table of lengths.
 *
 * Every number here is part of the bitstream, which docs/bitstreams/bwt.md describes. */
#ifndef PLEAT_BWT_V2_MODEL_H
#define PLEAT_BWT_V2_MODEL_H

#include "plugins/bwt/v2/range_coder.h"
#include "plugins/common/lanes.h"

enum {
    BYTE_VALUES = 256,
    STREAMS = 4,

    /* A set of rows serves the low nibble after each high nibble, and one more the high nibble. */
    HIGH_NIBBLE = LANES,
    NIBBLE_SETS = LANES + 1,

    /* The slots that are left when each value has one. The very last is not used, so that all
     * numbers of slots are below 2^15. */
    SHARED_SLOTS = SLOTS - 1 - LANES,

    /* Runs up to this length have a class each. */
    SHORT_RUN = 8,
    LONGEST_CLASS = LANES - 1,
    /* The lengths of that class, less one, have at least this exponent. */
    LONGEST_CLASS_EXPONENT = 8,

    /* A running mean of classes has this many bits after the point. */
    MEAN_BITS = 8,
    /* A byte's age is the number of runs since its last. Ages from here on are all alike. */
    OLDEST = 255,

    /* A round is a run of each stream. The learning rate is set anew for each period. */
    ROUNDS_IN_PERIOD = 64,
};

/* A cost of 2048 divides a chance by about e. What is kept is a fraction of 2^16. */
enum {
    RECENCY_PEAK = 2300,
    RECENCY_KEPT = 65200,
    FREQUENCY_RISE = 1000,
    FREQUENCY_KEPT = 55500,
    OWN_FREQUENCY_KEPT = 43700,
};

/* Does a step for all streams before the next begins. The processor looks ahead only so far, and
 * would not find the other streams' work if it lay behind the whole chain of this one's. */
#define EACH_STREAM(i) _Pragma("GCC unroll 8") for (size_t i = 0; (i) < STREAMS; (i)++)

/* Ends a step. A compiler would otherwise put work off until its result is needed, and hold on to
 * whatever it has loaded, in far more registers than there are. */
#define END_STEP() __asm__ volatile("" ::: "memory")

/* Like END_STEP(), for a step whose results are in a local array. */
#define FINISH(array) __asm__ volatile("" : : "r"(array) : "memory")

typedef struct row {
    _Alignas(2 * LANES) uint16_t at[LANES];
} row;

/* What one stream has lately seen of a nibble's values. */
typedef struct nibble_history {
    row cost;
    row recency;   /* jumps to a fixed height when the value comes, and then fades */
    row frequency; /* rises each time the value comes, and fades */
} nibble_history;

typedef struct byte_history {
    uint32_t age_base; /* the number of the first round in which its age is 0 */
    uint32_t mean_length;
} byte_history;

typedef struct stream_model {
    nibble_history nibbles[NIBBLE_SETS];
    row length_bias;
    row offsets[LONGEST_CLASS -
                SHORT_RUN]; /* for each long class, the ends of its lengths' shares */
    row length_by_byte[BYTE_VALUES];
    byte_history bytes[BYTE_VALUES];
    /* What the last two bytes pick from `successors`, and from the model's `exclusion`. */
    row *after_last;
    row *after_before_last;
    const uint16_t *exclusion;
    /* For each byte, the sets for the next run, and then those for the run after that. */
    row successors[BYTE_VALUES][2 * NIBBLE_SETS];
} stream_model;

/* What a symbol teaches, by its value. */
typedef struct lesson {
    row nibble_target;  /* the learning rate, from the value's lane on */
    row length_target;  /* the learning rate, before that lane */
    row offset_target;  /* SHARED_SLOTS, from the value's lane on */
    row reached;        /* all ones up to that lane */
    row recency;        /* in that lane only */
    row frequency;      /* likewise */
    row frequency_kept; /* less in that lane, so that a frequency levels off */
} lesson;

/* They are kept in memory since there are too few registers, and a compiler would build them anew
 * for each use. */
typedef struct constant_rows {
    row least_ends; /* 1 to 16, which leaves each symbol at least one slot */
    row shared_slots;
    row recency_kept;
    row may_go_on; /* all ones, but for the longest class */
} constant_rows;

typedef struct model {
    row rate; /* the size of the steps by which weights move */
    constant_rows constants;
    lesson lessons[LANES];
    /* All ones at BYTE_VALUES, and 0 elsewhere. A window on it rules out one byte. */
    uint16_t exclusion[2 * BYTE_VALUES];
    uint8_t age_classes[OLDEST + 1];

    stream_model streams[STREAMS];
    row length_by_history[LANES][LANES]; /* by the classes of a byte's mean length and age */
} model;

void v2_model_start(model *self);

void v2_model_set_rate(model *self, uint32_t period);

static ALWAYS_INLINE void note_byte(const model *self, stream_model *stream, size_t byte)
{
    stream->after_before_last = stream->after_last + NIBBLE_SETS;
    stream->after_last = stream->successors[byte];
    stream->exclusion = self->exclusion + BYTE_VALUES - byte;
}

/* Ages count from before the first round, so all bytes begin old. */
static ALWAYS_INLINE row *length_row_by_history(model *self, const stream_model *stream,
                                                uint32_t round, size_t byte)
{
    const byte_history *const history = &stream->bytes[byte];
    const uint32_t age = round + OLDEST - history->age_base;
    return &self->length_by_history[history->mean_length >> MEAN_BITS]
                                   [self->age_classes[age < OLDEST ? age : OLDEST]];
}

static ALWAYS_INLINE void note_length(stream_model *stream, uint32_t round, size_t byte,
                                      size_t length_class)
{
    byte_history *const history = &stream->bytes[byte];
    history->mean_length = (3 * history->mean_length + ((uint32_t)length_class << MEAN_BITS)) / 4;
    /* The byte cannot come in the next round, so its age is 0 in the one after. */
    history->age_base = round + OLDEST + 2;
}

/* The lengths of a class between the short ones and the longest: an offset from the first. The
 * offset is one more symbol, and then so many plain bits. */
typedef struct length_range {
    uint32_t first;
    uint32_t bits;
} length_range;

static inline length_range lengths_of_class(size_t length_class)
{
    static const length_range ranges[LONGEST_CLASS - SHORT_RUN] = {
        {9, 0}, {13, 0}, {17, 0}, {25, 0}, {33, 1}, {65, 2}, {129, 3},
    };
    return ranges[length_class - SHORT_RUN];
}

#endif
