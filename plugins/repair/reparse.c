/* Re-Pair goes by counts alone, and never looks again at a pair that it has replaced. Once the
 * rules are known, the text can mostly be spelled with them in fewer bits.
 *
 * Definitions stay where they are, and so do the names of long rules. Each stretch between those is
 * parsed as a shortest path, whose edges are bytes and the short rules defined before the stretch,
 * at the prices of the parse before. The same search, on a rule's own bytes, says what each of its
 * names saves. */
#include "plugins/repair/reparse.h"

enum { MAX_STRETCH = 4096 }; /* a stretch is cut at the first step that takes it this far */

/* The cheapest way to a place in a stretch. */
typedef struct arrival {
    uint32_t price;
    step last;
} arrival;

typedef struct stretch {
    uint32_t start;
    uint32_t length;
    uint32_t longest_name;
    uint32_t defined_by; /* a rule may be named if its definition has ended by here */
} stretch;

reparser reparser_take(size_t raw_size, arena *memory)
{
    reparser state = {.costs = prices_take(raw_size, memory)};
    state.finder = rule_finder_take(raw_size, memory);
    state.arrivals = arena_take(memory, MAX_STRETCH + SHORT_RULE_MAX, sizeof *state.arrivals);
    state.spare_steps = outline_steps_take(raw_size, memory);
    return state;
}

static void relax(arrival *target, uint32_t price, step last)
{
    if (price < target->price)
        *target = (arrival){price, last};
}

/* Fills in the arrivals, and returns the price, less that of the first byte: all paths share it. */
static uint32_t find_path(reparser *state, const outline *text, stretch part)
{
    const prices *const costs = state->costs;
    arrival *const arrivals = state->arrivals;
    for (uint32_t i = 0; i <= part.length; i++)
        arrivals[i].price = i == 0 ? 0 : UINT32_MAX;
    for (uint32_t i = 0; i < part.length; i++) {
        const uint8_t *const at = text->raw + part.start + i;
        const uint32_t price = arrivals[i].price + (i > 0 ? costs->first[at[-1]][*at] : 0);
        relax(&arrivals[i + 1], price + costs->byte[*at], step_of(STEP_BYTE, 0));
        uint32_t found[SHORT_RULE_MAX];
        const size_t count = rule_finder_match(&state->finder, at,
                                               i == 0 ? part.longest_name : part.length - i, found);
        for (const uint32_t *number = found; number < found + count; number++) {
            const outline_rule *const named = &text->rules[*number];
            if (named->names > 0 && named->start + named->length <= part.defined_by)
                relax(&arrivals[i + named->length], price + costs->name[*number],
                      step_of(STEP_NAME, *number));
        }
    }
    return arrivals[part.length].price;
}

static void drop_rules(reparser *state, outline *text, int32_t min_saving)
{
    for (uint32_t i = text->rule_count; i-- > 0;) {
        outline_rule *const own = &text->rules[i];
        if (own->names == 0 || own->length > SHORT_RULE_MAX)
            continue;
        const stretch bytes = {own->start, own->length, own->length - 1, UINT32_MAX};
        const int64_t saving = (int64_t)find_path(state, text, bytes) - state->costs->name[i];
        if (saving * own->names < min_saving)
            own->names = 0;
    }
}

/* Appends the best steps for a stretch at `out`, and returns their end. */
static step *put_stretch(reparser *state, const outline *text, stretch part, step *out)
{
    find_path(state, text, part);
    const arrival *const arrivals = state->arrivals;
    for (uint32_t i = part.length; i > 0; i -= outline_step_length(text, arrivals[i].last))
        out++;
    step *slot = out;
    for (uint32_t i = part.length; i > 0; i -= outline_step_length(text, arrivals[i].last))
        *--slot = arrivals[i].last;
    return out;
}

static bool stays(const outline *text, step next)
{
    if (next.kind == STEP_BYTE)
        return false;
    const outline_rule *const own = &text->rules[next.rule];
    return next.kind == STEP_NAME ? own->length > SHORT_RULE_MAX : own->names > 0;
}

/* Writes the new steps to `out`, and returns their end. */
static step *respell(reparser *state, const outline *text, step *out)
{
    const step *const end = text->steps + text->step_count;
    uint32_t at = 0;
    for (const step *next = text->steps; next < end;) {
        uint32_t length = 0;
        for (; next < end && length < MAX_STRETCH && !stays(text, *next); next++)
            length += outline_step_length(text, *next);
        const bool is_bounded = next < end && stays(text, *next);
        /* A definition needs two parts, so one name may not stand for all of it. */
        const bool is_definition =
            is_bounded && next->kind == STEP_CLOSE && text->rules[next->rule].start == at;
        out = put_stretch(state, text, (stretch){at, length, length - is_definition, at}, out);
        at += length;
        if (is_bounded) {
            at += outline_step_length(text, *next);
            *out++ = *next++;
        }
    }
    return out;
}

static void count_names(outline *text)
{
    for (uint32_t i = 0; i < text->rule_count; i++)
        text->rules[i].names = 0;
    for (const step *next = text->steps; next < text->steps + text->step_count; next++) {
        if (next->kind == STEP_NAME)
            text->rules[next->rule].names++;
    }
}

void reparse(reparser *state, outline *text, int32_t min_saving)
{
    prices_estimate(state->costs, text);
    rule_finder_fill(&state->finder, text);
    drop_rules(state, text, min_saving);

    step *const steps = state->spare_steps;
    text->step_count = (size_t)(respell(state, text, steps) - steps);
    state->spare_steps = text->steps;
    text->steps = steps;
    count_names(text);
}
