/* The model of an image's coefficients.
 *
 * A block has three parts: the DC coefficient, the 14 of its top and left edges, and the 49 of its
 * interior. They are coded in four stages, each of which draws on those before:
 *
 *   extents.h   how far the nonzero coefficients reach, so that the rest cost no time
 *   interior.h  coefficients whose size, but not whose sign, the neighbours foretell
 *   edges.h     coefficients that are predicted, since images are smooth across block borders
 *   dc.h        the DC coefficient, predicted in the same way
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
    EDGE_FEATURES = 5,
    DC_FEATURES = 5,
    MAX_BLOCK_STEPS = 3 + BLOCK_SIZE,
    STEP_BITS = 4,      /* dequantised coefficients are in units of 2^-4 */
    PREDICTION_BITS = 3 /* and predictions in units of 2^-3 */
};

/* How many values each context of extents.h has. */
enum {
    NEARBY_DIAGONALS = 27,
    DIAGONAL_HINTS = 8,
    SLANTS = 8,
    NEARBY_REACHES = 15,
    REACH_HINTS = 3
};

/* What a block's reach tells about an edge coefficient. */
typedef enum edge_kind {
    EDGE_INNER,     /* nothing */
    EDGE_OUTERMOST, /* this one or its twin in the other edge is not zero */
    EDGE_NONZERO,
    EDGE_KINDS
} edge_kind;

/* Classes of how far a prediction leans to one side, which makes one sign more likely. */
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

/* A block on its way through the stages. */
typedef struct open_block {
    block_lines lines;
    group_values edge_errors; /* as magnitudes */
} open_block;

typedef struct dc_history {
    int16_t value;
    uint16_t error; /* its magnitude */
    uint16_t mean;
    uint16_t side_means[2]; /* for the predictions from the left and from above alone */
} dc_history;

/* What is kept of the latest block in a column. A mean is a running mean of magnitudes, at this
 * block and those to its left and above it: of coefficients in the interior, and else of errors. */
typedef struct column {
    group_values interior_means[INTERIOR_GROUPS]; /* in zigzag order */
    group_values edge_means;
    line edge_misses; /* the errors with their signs, dequantised */
    line edges;
    int16_t inner_rows[BLOCK_SIDE - 1][BLOCK_SIDE];
    dc_history dc;
} column;

typedef struct edge_predictor {
    line own[BLOCK_SIDE]; /* weights for the block's lines; the first is for the guide's miss */
    line neighbour[BLOCK_SIDE]; /* and for those of the blocks above and to the left */
} edge_predictor;

typedef struct extent_distributions {
    distribution diagonal[NEARBY_DIAGONALS][DIAGONAL_HINTS];
    distribution place[DIAGONALS][SLANTS];
    distribution reach[DIAGONALS][NEARBY_REACHES][REACH_HINTS];
} extent_distributions;

/* What the model knows of one component. A predictor's weights are in units of 2^-14. */
typedef struct plane {
    block_lines steps; /* the quantiser's, in units of STEP_BITS */
    line reciprocals;  /* of the edges' steps, as fractions of 2^15 */
    edge_predictor edge_weights;
    line dc_weights[2]; /* for the block's own edges, and for its neighbours' */

    group_values interior_scales[DIAGONALS][INTERIOR_GROUPS][INTERIOR_FEATURES];
    group_values edge_scales[EDGE_FEATURES];
    group_values dc_scale[DC_FEATURES];
    learning interior_learning[DIAGONALS];
    learning edge_learning;
    learning dc_learning;
    int edge_pace;   /* how far the edges' weights move for each block */
    uint32_t blocks; /* in the rows so far */
    extent_distributions *extent_odds;

    /* An entry for each column, and one of zeros behind them. Each stage replaces its part of the
     * row above as it goes. */
    size_t width; /* in blocks */
    extent *extents;
    column *columns;

    /* The guide is the component before this one. Its last row is another context: column x here
     * lies over its column (x * guide_ratio) >> 16. The first component is guided by zeros. */
    size_t guide_ratio;
    const extent *guide_extents;
    const column *guide_columns;
    bool has_guide;
} plane;

/* A coefficient of the interior. They are listed in zigzag order. */
typedef struct interior_place {
    uint8_t zigzag;
    uint8_t slant;  /* from near 0 at the top right to near 255 at the bottom left */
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
    /* By the zigzag position of the last nonzero coefficient of that part. */
    extent extents[BLOCK_SIZE];
} block_map;

typedef struct model {
    plane planes[MAX_COMPONENTS];
    block_map map;
    uint8_t levels[COARSE_SCALES]; /* two to an octave */
    alphabet magnitudes;
    alphabet residuals;
    extent_distributions extent_odds[2];   /* for the first component, and for the others */
    distribution interior_odds[2][LEVELS]; /* the second for the last coefficient, never zero */
    distribution edge_odds[EDGE_KINDS][LEANINGS][LEVELS];
    distribution dc_odds[LEANINGS][LEVELS];
} model;

/* The most that the model of one image takes from the arena. */
size_t model_memory(void);

model *start_model(arena *memory, const image *parsed);

/* The column to the left. At the image's border, the block above stands in for that neighbour. */
static ALWAYS_INLINE size_t left_of(size_t x)
{
    return x - (x > 0);
}

static ALWAYS_INLINE size_t guide_index(const plane *p, size_t x)
{
    return x * p->guide_ratio >> 16;
}

#endif
