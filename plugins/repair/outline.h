/* A grammar as the list of steps that sends it. Unlike Re-Pair's pairs, that can be parsed anew. */
#ifndef PLEAT_REPAIR_OUTLINE_H
#define PLEAT_REPAIR_OUTLINE_H

#include "plugins/repair/grammar_writer.h"

/* A rule is the stretch of the block that its definition spells. */
typedef struct outline_rule {
    uint32_t start;
    uint32_t length;
    uint32_t
        names; /* with none, the rule is dropped: the ends of its definition count for nothing */
} outline_rule;

typedef struct outline {
    const uint8_t *raw;
    step *steps;
    size_t step_count;
    outline_rule *rules; /* in the order in which their definitions open */
    uint32_t rule_count;
} outline;

step *outline_steps_take(size_t raw_size, arena *memory);
outline outline_take(size_t raw_size, arena *memory);

/* Runs Re-Pair. `scratch` is free again afterwards. */
size_t outline_scratch_size(size_t raw_size);
void outline_build(outline *text, const uint8_t *raw, size_t raw_size, arena scratch);

/* How many bytes of the block a step moves on. */
static inline uint32_t outline_step_length(const outline *text, step next)
{
    return next.kind == STEP_NAME ? text->rules[next.rule].length : next.kind == STEP_BYTE;
}

/* `out` has been started, and has a plan for each rule. No rule gets a tier above `top_tier`. */
void outline_write(const outline *text, grammar_writer *out, uint8_t top_tier);

#endif
