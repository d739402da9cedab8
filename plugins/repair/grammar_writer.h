/* Turns bytes, definitions and names into the tokens that format.h describes. */
#ifndef PLEAT_REPAIR_GRAMMAR_WRITER_H
#define PLEAT_REPAIR_GRAMMAR_WRITER_H

#include "plugins/repair/grammar_walk.h"
#include "plugins/repair/rule_lists.h"
#include "plugins/repair/token_writer.h"

typedef struct grammar_writer {
    rule_plan *plans;
    rule_lists *lists;
    token_writer tokens;
    const uint8_t *raw;
    size_t at;
    bool opening; /* a definition has just begun, so the first byte is known */
} grammar_writer;

static inline grammar_writer grammar_writer_take(size_t raw_size, size_t rules, arena *memory)
{
    grammar_writer out = {.lists = rule_lists_take(raw_size, memory)};
    out.tokens = token_writer_take(raw_size, memory);
    out.plans = arena_take(memory, rules, sizeof *out.plans);
    return out;
}

static inline void grammar_writer_start(grammar_writer *out, const uint8_t *raw, bit_writer bits)
{
    out->raw = raw;
    out->at = 0;
    out->tokens.bits = bits;
    rule_lists_clear(out->lists);
    bit_writer_put(&out->tokens.bits, REPAIR_VERSION, VERSION_BITS);
}

static inline void put_token(grammar_writer *out, token next)
{
    next.before = out->at > 0 ? out->raw[out->at - 1] : 0;
    next.first = out->raw[out->at];
    next.opening = out->opening;
    token_writer_put(&out->tokens, next);
    out->opening = next.kind >= KIND_DEFINITION;
}

static inline void put_byte(grammar_writer *out)
{
    put_token(out, (token){.kind = KIND_BYTE});
    out->at++;
}

static inline void open_definition(grammar_writer *out, const rule_plan *plan)
{
    token next = {.kind = KIND_DEFINITION + plan->tier};
    const uint32_t more = plan->parts - MIN_PARTS;
    if (more < PLAIN_PARTS) {
        next.parts_symbol = (uint8_t)more;
    } else {
        const uint32_t excess = more - PLAIN_PARTS + 1;
        next.extra_bits = (uint8_t)bit_width(excess / 2);
        next.extra = excess - (1U << next.extra_bits);
        next.parts_symbol = PLAIN_PARTS + next.extra_bits;
    }
    put_token(out, next);
}

static inline void close_definition(grammar_writer *out, uint32_t number)
{
    rule_plan *const plan = &out->plans[number];
    plan->place = rule_lists_add(out->lists, out->raw[out->at - plan->length], plan->tier, number);
}

/* The place is a truncated binary code, whose shorter words go to the newest rules. */
static inline void put_name(grammar_writer *out, const rule_plan *plan)
{
    rule_list *const home = &out->lists->by_first[out->raw[out->at]][plan->tier];
    const unsigned width = bit_width(home->size / 2);
    const uint32_t rank = home->size - 1 - plan->place;
    const uint32_t short_words = (2U << width) - home->size;
    put_token(out, (token){.kind = KIND_NAME + plan->tier,
                           .extra = rank < 1U << width ? rank : rank + short_words,
                           .extra_bits = (uint8_t)(width + (rank >= short_words))});
    if (plan->tier == TIER_ONCE)
        out->plans[rule_lists_remove(out->lists, home, plan->place)].place = plan->place;
    out->at += plan->length;
}

static ALWAYS_INLINE void grammar_writer_put(void *writer, step next)
{
    grammar_writer *const out = writer;
    if (next.kind == STEP_BYTE)
        put_byte(out);
    else if (next.kind == STEP_NAME)
        put_name(out, &out->plans[next.rule]);
    else if (next.kind == STEP_OPEN)
        open_definition(out, &out->plans[next.rule]);
    else
        close_definition(out, next.rule);
}

#endif
