/* Visits a grammar in the order of its text, as its rule_plans say that it is sent. */
#ifndef PLEAT_REPAIR_GRAMMAR_WALK_H
#define PLEAT_REPAIR_GRAMMAR_WALK_H

#include "plugins/common/compiler.h"
#include "plugins/repair/rule_plan.h"

typedef enum step_kind { STEP_BYTE, STEP_NAME, STEP_OPEN, STEP_CLOSE } step_kind;

/* A byte, a rule's name, or one end of its definition. */
typedef struct step {
    uint32_t kind : 2;
    uint32_t rule : 30;
} step;

static inline step step_of(step_kind kind, uint32_t number)
{
    return (step){kind & 3, number & 0x3FFFFFFF};
}

typedef void step_visitor(void *context, step next);

/* On the stack, this marks the end of a rule's definition. */
#define WALK_CLOSE 0x80000000U

/* Each rule on the way down leaves its right half, and its end if it is being defined. */
static inline uint32_t *walk_stack_take(size_t raw_size, arena *memory)
{
    return arena_take(memory, grammar_max_rules(raw_size) + max_definitions(raw_size) + 1,
                      sizeof(uint32_t));
}

/* Visits one symbol of the final sequence, and whatever definitions it needs. */
static ALWAYS_INLINE void walk_symbol(const rule *rules, rule_plan *plans, uint32_t *stack,
                                      uint32_t root, step_visitor *visit, void *context)
{
    uint32_t *top = stack;
    *top++ = root;
    while (top > stack) {
        const uint32_t symbol = *--top;
        const uint32_t number = (symbol & ~WALK_CLOSE) - FIRST_RULE;
        if (symbol < FIRST_RULE) {
            visit(context, step_of(STEP_BYTE, 0));
        } else if (symbol >= WALK_CLOSE) {
            visit(context, step_of(STEP_CLOSE, number));
            plans[number].state = DEFINED;
        } else if (plans[number].state == DEFINED) {
            visit(context, step_of(STEP_NAME, number));
        } else {
            if (plans[number].state == TO_DEFINE) {
                visit(context, step_of(STEP_OPEN, number));
                *top++ = WALK_CLOSE | symbol;
            }
            *top++ = rules[number].right;
            *top++ = rules[number].left;
        }
    }
}

#endif
