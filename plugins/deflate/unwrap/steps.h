/* The three calls of the bundled unwrappers, which differ only in their finders, and the recipe
 * that two of them share: see docs/bitstreams/unwrap.md. */
#ifndef PLEAT_DEFLATE_UNWRAP_STEPS_H
#define PLEAT_DEFLATE_UNWRAP_STEPS_H

#include "plugins/deflate/unwrap/finder.h"
#include "plugins/deflate/unwrap/workspace.h"

/* A recipe is a run of steps, each of which begins with one of these. */
typedef enum recipe_step { STEP_TEXT, STEP_COPY, STEP_MODEL, STEP_DEFLATE, STEP_HELD } recipe_step;

/* The flags of STEP_DEFLATE. */
enum {
    HAS_INNER_CORRECTIONS = 1,
    HAS_EEXEC = 2,
    IS_HELD = 4,
    IS_RESUMED = 8,
    STARTS_IN_BLOCK = 16,
    ENDS_IN_BLOCK = 32,
    ALL_DEFLATE_FLAGS = 63
};

/* The fields of STEP_MODEL, in order. */
#define MODEL_FIELDS(model)                                                                        \
    {                                                                                              \
        &(model).hash_bits, &(model).chain, &(model).nice, &(model).lazy, &(model).good,           \
            &(model).max_insert, &(model).min_length, &(model).max_distance, &(model).far          \
    }

pleat_status cut_segment(pleat_call *call, finder *find, const uint8_t *raw, size_t raw_size,
                         pleat_cut *cut);
pleat_status unwrap_segment(pleat_call *call, const uint8_t *raw, size_t raw_size,
                            pleat_segment *segment);
pleat_status rebuild_segment(pleat_call *call, const uint8_t *recipe, size_t recipe_size,
                             const uint8_t *inner, size_t inner_size, uint8_t *raw,
                             size_t raw_size);

#endif
