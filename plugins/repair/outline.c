#include "plugins/repair/outline.h"

step *outline_steps_take(size_t raw_size, arena *memory)
{
    return arena_take(memory, raw_size + 2 * (size_t)max_definitions(raw_size), sizeof(step));
}

outline outline_take(size_t raw_size, arena *memory)
{
    outline text = {.steps = outline_steps_take(raw_size, memory)};
    text.rules = arena_take(memory, max_definitions(raw_size), sizeof *text.rules);
    return text;
}

typedef struct recorder {
    outline *text;
    rule_plan *plans; /* the `place` of a rule is its number in the outline */
    uint32_t *stack;
    uint32_t at;
} recorder;

static recorder lay_out(size_t raw_size, arena *memory)
{
    recorder state = {.plans = arena_take(memory, grammar_max_rules(raw_size), sizeof(rule_plan))};
    state.stack = walk_stack_take(raw_size, memory);
    return state;
}

static inline void record(void *context, step next)
{
    recorder *const state = context;
    outline *const text = state->text;
    rule_plan *const plan = &state->plans[next.rule];
    if (next.kind == STEP_OPEN) {
        plan->place = text->rule_count++;
        text->rules[plan->place] = (outline_rule){.start = state->at, .length = plan->length};
    }
    if (next.kind != STEP_BYTE)
        next = step_of(next.kind, plan->place);
    if (next.kind == STEP_NAME)
        text->rules[next.rule].names++;
    text->steps[text->step_count++] = next;
    state->at += outline_step_length(text, next);
}

size_t outline_scratch_size(size_t raw_size)
{
    arena recording = {0};
    lay_out(raw_size, &recording);
    const size_t building = grammar_scratch_size(raw_size);
    return grammar_size(raw_size) + (building > recording.used ? building : recording.used);
}

void outline_build(outline *text, const uint8_t *raw, size_t raw_size, arena scratch)
{
    const grammar source = grammar_build(raw, raw_size, &scratch);
    recorder state = lay_out(raw_size, &scratch);
    state.text = text;
    text->raw = raw;
    plan_rules(&source, state.plans, max_definitions(raw_size));
    for (uint32_t i = 0; i < source.length; i++)
        walk_symbol(source.rules, state.plans, state.stack, source.sequence[i], record, &state);
}

static bool is_sent(const outline *text, step next)
{
    return next.kind == STEP_BYTE || text->rules[next.rule].names > 0;
}

/* While a definition is open, its plan keeps the count of the definition around it. */
static void count_parts(const outline *text, rule_plan *plans)
{
    uint32_t parts = 0;
    for (const step *next = text->steps; next < text->steps + text->step_count; next++) {
        if (!is_sent(text, *next))
            continue;
        if (next->kind == STEP_OPEN) {
            plans[next->rule].parts = parts;
            parts = 0;
        } else if (next->kind == STEP_CLOSE) {
            const uint32_t outer_parts = plans[next->rule].parts;
            plans[next->rule].parts = parts;
            parts = outer_parts + 1;
        } else {
            parts++;
        }
    }
}

void outline_write(const outline *text, grammar_writer *out, uint8_t top_tier)
{
    for (uint32_t i = 0; i < text->rule_count; i++) {
        const uint8_t tier = tier_for(text->rules[i].names);
        out->plans[i] =
            (rule_plan){.length = text->rules[i].length, .tier = tier < top_tier ? tier : top_tier};
    }
    count_parts(text, out->plans);
    for (const step *next = text->steps; next < text->steps + text->step_count; next++) {
        if (is_sent(text, *next))
            grammar_writer_put(out, *next);
    }
    token_writer_flush(&out->tokens);
}
