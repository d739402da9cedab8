/* What an LZMA decoder has learnt. The names are those of the LZMA SDK's specification. */
#ifndef PLEAT_XZ_LZMA_MODEL_H
#define PLEAT_XZ_LZMA_MODEL_H

#include "plugins/xz/range_decoder.h"

enum {
    STATES = 12,        /* the kinds of the last few symbols */
    LITERAL_STATES = 7, /* those below this follow a literal */
    MAX_POSITION_BITS = 4,
    MAX_POSITION_STATES = 1 << MAX_POSITION_BITS,
    MAX_LITERAL_CONTEXT_BITS = 4, /* LZMA2's limit on lc + lp */
    LITERAL_TREES_SIZE = 0x300,   /* a plain tree, and one for each value of the matched bit */
    RECENT_DISTANCES = 4,

    SHORTEST_MATCH = 2,
    SHORT_LENGTH_BITS = 3,
    LONG_LENGTH_BITS = 8,

    LENGTH_STATES = 4,
    SLOT_BITS = 6,
    FIRST_SLOT_WITH_BITS = 4,
    FIRST_SLOT_WITH_DIRECT_BITS = 14,
    MAX_MODELLED_BITS = 5,
    ALIGN_BITS = 4
};

typedef struct length_model {
    probability beyond_low;
    probability beyond_middle;
    probability low[MAX_POSITION_STATES][1 << SHORT_LENGTH_BITS];
    probability middle[MAX_POSITION_STATES][1 << SHORT_LENGTH_BITS];
    probability high[1 << LONG_LENGTH_BITS];
} length_model;

typedef struct lzma_probabilities {
    probability is_match[STATES][MAX_POSITION_STATES];
    probability is_repeat[STATES];
    probability is_beyond_first[STATES]; /* these three choose among the recent distances */
    probability is_beyond_second[STATES];
    probability is_beyond_third[STATES];
    probability is_long_repeat[STATES][MAX_POSITION_STATES];
    probability slot[LENGTH_STATES][1 << SLOT_BITS];
    probability near_bits[FIRST_SLOT_WITH_DIRECT_BITS][1 << MAX_MODELLED_BITS];
    probability align[1 << ALIGN_BITS];
    length_model match_length;
    length_model repeat_length;
    probability literal[LITERAL_TREES_SIZE << MAX_LITERAL_CONTEXT_BITS]; /* must come last */
} lzma_probabilities;

typedef struct lzma_model {
    unsigned literal_context_bits;  /* lc */
    unsigned literal_position_bits; /* lp */
    unsigned position_bits;         /* pb */
    unsigned state;
    size_t recent[RECENT_DISTANCES]; /* 1 means the byte before */
    union {
        lzma_probabilities of;
        probability all[sizeof(lzma_probabilities) / sizeof(probability)];
    };
} lzma_model;

/* Takes the byte that holds lc, lp and pb. Returns false if LZMA2 does not allow it. */
static inline bool lzma_model_set_properties(lzma_model *model, unsigned properties)
{
    enum { LC_VALUES = 9, LP_VALUES = 5 };
    model->literal_context_bits = properties % LC_VALUES;
    model->literal_position_bits = properties / LC_VALUES % LP_VALUES;
    model->position_bits = properties / LC_VALUES / LP_VALUES;
    return model->position_bits <= MAX_POSITION_BITS &&
           model->literal_context_bits + model->literal_position_bits <= MAX_LITERAL_CONTEXT_BITS;
}

static inline void lzma_model_reset(lzma_model *model)
{
    const size_t in_use = offsetof(lzma_probabilities, literal) / sizeof(probability) +
                          ((size_t)LITERAL_TREES_SIZE
                           << (model->literal_context_bits + model->literal_position_bits));
    for (size_t i = 0; i < in_use; i++)
        model->all[i] = PROBABILITY_ONE / 2;
    model->state = 0;
    for (size_t i = 0; i < RECENT_DISTANCES; i++)
        model->recent[i] = 1;
}

#endif
