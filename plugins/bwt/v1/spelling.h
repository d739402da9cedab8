/* Predicts the bits of a byte that was none of the candidates, a nibble at a time.
 *
 * A nibble is a path through a tree of 15 decisions: node 1 is the root, and node n leads to 2n and
 * 2n + 1. One tree serves the high nibble, and one for each high nibble serves the low. The odds
 * are sums of weights as in logistic.h, but a tree's weights are the lanes of a vector. So all its
 * chances are ready at once, and a bit does not have to wait for the look-ups that the one before
 * it led to. A pair of parabolas stands in for the logistic curve, which would need a table.
 *
 * Vectors are passed by address, since their calling convention depends on the instruction set. */
#ifndef PLEAT_BWT_V1_SPELLING_H
#define PLEAT_BWT_V1_SPELLING_H

#include "plugins/bwt/v1/arithmetic.h"

enum {
    NIBBLE_BITS = 4,
    NIBBLES = 1 << NIBBLE_BITS,
    HIGH_TREE = 0,
    FIRST_LOW_TREE = 1,
    TREES = FIRST_LOW_TREE + NIBBLES,

    LEAST_CHANCE = 64,
    /* Errors are cut down to this scale, so that they can be multiplied within a lane. */
    ERROR_SHIFT = 9,
    FULL_ERROR = (CERTAIN - 1) >> ERROR_SHIFT,
    TREND_SHIFT = 4,
};

/* Lanes are unsigned so that they may wrap, but hold signed numbers. */
typedef uint16_t node_vector __attribute__((vector_size(2 * NIBBLES)));
typedef int16_t signed_node_vector __attribute__((vector_size(2 * NIBBLES)));
#define SHIFT_SIGNED(vector, bits) ((node_vector)((signed_node_vector)(vector) >> (bits)))

typedef struct nibble_tree {
    node_vector bias;
    node_vector trend;     /* leans the way of the latest paths, and fades */
    node_vector ruled_out; /* leans away from the candidates; 0 in the high tree */
} nibble_tree;

/* Constants for a nibble, which are 0 off its path. */
typedef struct nibble_path {
    node_vector mask;
    node_vector target; /* FULL_ERROR where the path takes a 1 */
    node_vector trend;
    node_vector ruled_out;
} nibble_path;

typedef struct speller {
    nibble_tree trees[TREES];
    nibble_path paths[NIBBLES];
} speller;

void speller_start(speller *self);

/* A vector for each tree, from the bytes of the last two runs. */
typedef struct spelling_context {
    node_vector *after_last;
    node_vector *after_second;
} spelling_context;

static ALWAYS_INLINE void guess_nibble(const speller *self, spelling_context context, size_t tree,
                                       node_vector *chances)
{
    const nibble_tree *const own = &self->trees[tree];
    const node_vector sum = own->bias + own->trend + own->ruled_out + context.after_last[tree] +
                            context.after_second[tree];
    const node_vector negative = SHIFT_SIGNED(sum, 15);
    const node_vector shortfall = UINT8_MAX - ((sum ^ negative) >> 5);
    const node_vector doubt = shortfall & ~SHIFT_SIGNED(shortfall, 15);
    *chances = ((doubt * doubt >> 1) + LEAST_CHANCE) ^ ~negative;
}

static ALWAYS_INLINE void learn_nibble(speller *self, spelling_context context, size_t tree,
                                       const node_vector *chances, int32_t rate, size_t nibble)
{
    nibble_tree *const own = &self->trees[tree];
    const nibble_path *const path = &self->paths[nibble];
    const node_vector error = (path->target - (*chances >> ERROR_SHIFT)) & path->mask;
    const node_vector step = SHIFT_SIGNED(error * (uint16_t)(rate >> 3) + 16, 5);
    own->bias += step;
    context.after_last[tree] += 2 * step;
    context.after_second[tree] += step;
    own->trend += path->trend - SHIFT_SIGNED(own->trend, TREND_SHIFT);
}

/* `change` is 1 as a byte joins those that are never spelled, and -1 as it leaves them. */
static ALWAYS_INLINE void rule_out(speller *self, uint8_t byte, int change)
{
    self->trees[FIRST_LOW_TREE + byte / NIBBLES].ruled_out +=
        self->paths[byte % NIBBLES].ruled_out * (uint16_t)change;
}

#endif
