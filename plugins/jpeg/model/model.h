/* The model of an image's coefficients.
 *
 * A block has three parts: the DC coefficient, the 14 of its top and left edges, and the 49 of its
 * interior. A row of blocks is coded in four passes, each of which draws on those before:
 *
 *   extents.h   how far the nonzero coefficients reach, so that the rest cost no time
 *   interior.h  coefficients whose size, but not whose sign, the neighbours foretell
 *   edges.h     coefficients that are predicted, since an image is smooth across its blocks' borders
 *   dc.h        likewise
 *
 * Speed comes from two rules. A number takes one step of the coder, with one distribution. And the
 * distributions for a whole part are picked at once, with vectors, before any of it is decoded. */
#ifndef PLEAT_JPEG_MODEL_H
#define PLEAT_JPEG_MODEL_H

#include "plugins/jpeg/arena.h"
#include "plugins/jpeg/model/alphabet.h"
#include "plugins/jpeg/model/rans.h"
#include "plugins/jpeg/model/scales.h"
#include "plugins/jpeg/scans/cursor.h"

enum {
    INTERIOR_SIZE = 49,
    DIAGONALS = 14, /* of the interior: 1 to 13, and 0 for an empty one */
    INTERIOR_GROUPS = BLOCK_SIZE / GROUP,
    INTERIOR_FEATURES = 3,
    EDGE_FEATURES = 7,
    DC_FEATURES = 6,
    MAX_BLOCK_STEPS = 3 + BLOCK_SIZE,
    STEP_BITS = 4,      /* dequantised coefficients are in units of 2^-4 */
    PREDICTION_BITS = 3 /* and predictions in units of 2^-3 */
};

/* Contexts of the extents. */
enum { NEARBY_DIAGONALS = 27, DIAGONAL_HINTS = 8, SLANTS = 8, NEARBY_REACHES = 15, REACH_HINTS = 3 };

/* Kinds of distribution for an edge coefficient, and how far its prediction leans from zero. */
typedef enum edge_kind { EDGE_INNER, EDGE_OUTERMOST, EDGE_NONZERO, EDGE_KINDS } edge_kind;
enum { LEANINGS = 3 };

typedef struct extent {
    uint8_t count;    /* of the interior's coefficients up to the last nonzero one */
    uint8_t diagonal; /* of that one */
    uint8_t reach;    /* the last position in either edge with a nonzero coefficient, or 0 */
    uint8_t slant;    /* a running mean of where on their diagonals the interiors end */
} extent;

/* Row j of a block in the low lanes, and column j in the high ones. So line 0 is both edges, and
 * the same vector operations serve the top edge and the left one. The lanes of row 0 and column 0
 * in the other lines, and those of the DC coefficient, stay zero. */
typedef struct line {
    _Alignas(32) int16_t at[GROUP];
} line;

typedef struct block_lines {
    line lines[BLOCK_SIDE];
} block_lines;

/* Running means of the magnitudes at and around a block, in natural order. */
typedef struct interior_history {
    group_values means[INTERIOR_GROUPS];
} interior_history;

typedef struct edge_history {
    group_values errors; /* the magnitudes of this block's */
    group_values means;
    line misses; /* the errors with their signs, in units of PREDICTION_BITS */
} edge_history;

typedef struct dc_history {
    int32_t value;
    uint16_t error;
    uint16_t mean;
    uint16_t side_errors[2]; /* of the predictions from the left and from above */
} dc_history;

typedef struct edge_predictor {
    line own[BLOCK_SIDE];       /* weights for the block's lines; the first is for the guide's miss */
    line neighbour[BLOCK_SIDE]; /* and for those of the blocks above and to the left */
} edge_predictor;

typedef struct extent_distributions {
    distribution diagonal[NEARBY_DIAGONALS][DIAGONAL_HINTS];
    distribution place[DIAGONALS][SLANTS];
    distribution reach[DIAGONALS][NEARBY_REACHES][REACH_HINTS];
} extent_distributions;

/* What the model knows of one component. */
typedef struct plane {
    size_t columns;
    /* The component before this one, whose last row is another context, or NULL. Column x here
     * lies over its column (x * guide_ratio) >> 16. */
    const struct plane *guide;
    size_t guide_ratio;
    extent_distributions *extent_odds;

    block_lines steps;   /* the quantiser's, in units of STEP_BITS */
    line reciprocals;    /* of the edges' steps, as fractions of 2^15 */
    int32_t dc_step;
    edge_predictor edge_weights;
    line dc_weights[2]; /* for the block's own edges, and for its neighbours' */
    uint32_t blocks;    /* coded so far */

    group_values interior_scales[DIAGONALS][INTERIOR_GROUPS][INTERIOR_FEATURES];
    group_values edge_scales[BLOCK_SIDE][EDGE_FEATURES];
    group_values dc_scale[DC_FEATURES];
    uint32_t interior_uses[DIAGONALS];
    uint32_t edge_uses[BLOCK_SIDE];
    uint32_t dc_uses;

    /* An entry for each column, and one of zeros behind them. A pass replaces the entries of the row
     * above as it goes. Only the lines are kept for both rows. */
    extent *extents;
    interior_history *interiors;
    edge_history *edges;
    dc_history *dcs;
    block_lines *row;
    block_lines *row_above;
} plane;

/* A coefficient of the interior. They are listed in zigzag order. */
typedef struct interior_place {
    uint8_t zigzag;
    uint8_t natural;
    uint8_t in_row; /* its two lanes among all those of a block's lines */
    uint8_t in_column;
} interior_place;

/* The geometry of a block, as tables. */
typedef struct block_map {
    interior_place interior[INTERIOR_SIZE];
    uint8_t diagonal_starts[DIAGONALS + 1]; /* the least extent count with each diagonal */
    uint8_t edge_zigzags[GROUP];            /* by lane */
    uint64_t interior_set;
    uint64_t edge_set;
    /* By one more than the zigzag position of the last nonzero coefficient of that part. */
    extent extents[BLOCK_SIZE + 1];
} block_map;

typedef struct model {
    plane planes[MAX_COMPONENTS];
    block_map map;
    symbol_finder magnitude_symbols;
    symbol_finder residual_symbols;
    extent_distributions extent_odds[2]; /* for the first component, and for the others */
    distribution interior_odds[2][LEVELS]; /* the second for the last coefficient, never zero */
    distribution edge_odds[EDGE_KINDS][LEANINGS][LEVELS];
    distribution dc_odds[LEANINGS][LEVELS];
} model;

/* The most that the model of one image takes from the arena. */
size_t model_memory(void);

model *start_model(arena *memory, const image *parsed);

/* Makes the row that has been coded the one above. */
void next_row(plane *p);

/* The column to the left. At the image's border, the block above stands in for that neighbour. */
static ALWAYS_INLINE size_t left_of(size_t x)
{
    return x - (x > 0);
}

/* The plane whose histories guide this one. The first has none, and gets zeros from its own. */
static ALWAYS_INLINE const plane *guide_of(const plane *p)
{
    return p->guide != NULL ? p->guide : p;
}

static ALWAYS_INLINE size_t guide_column(const plane *p, size_t x)
{
    return p->guide != NULL ? x * p->guide_ratio >> 16 : p->columns;
}

#endif
