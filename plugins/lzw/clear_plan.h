/* Finds good places for the clear codes of a block or piece. */
#ifndef PLEAT_LZW_CLEAR_PLAN_H
#define PLEAT_LZW_CLEAR_PLAN_H

#include "plugins/lzw/parser.h"

enum {
    CLEAR_PLAN_CELLS = 512,
    /* A planned clear follows at least this many codes, as libarchive misreads earlier ones. */
    CLEAR_PLAN_MIN_CODES = 256
};

/* The input is cut into equal cells, and a dictionary lasts for a whole number of them. */
typedef struct clear_plan {
    size_t count;                           /* of dictionaries */
    const uint8_t *stops[CLEAR_PLAN_CELLS]; /* where each one's input ends */
} clear_plan;

/* Plans for the input that `parser` has left, and uses up its dictionary. */
void clear_plan_make(clear_plan *plan, lzw_parser parser, lzw_dialect dialect);

#endif
