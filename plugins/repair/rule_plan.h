/* Decides which of a grammar's rules are sent.
 *
 * Only rules that pay for their definition are kept. The others, above all those used just once,
 * are spelled out where they occur, so a definition may have any number of parts. */
#ifndef PLEAT_REPAIR_RULE_PLAN_H
#define PLEAT_REPAIR_RULE_PLAN_H

#include "plugins/repair/format.h"
#include "plugins/repair/grammar.h"

typedef enum rule_state { SPELLED_OUT, TO_DEFINE, DEFINED } rule_state;

typedef struct rule_plan {
    uint32_t length; /* in bytes */
    union {
        uint32_t uses;  /* at first: how often it would be written */
        uint32_t parts; /* then: how many symbols its definition has */
        uint32_t place; /* once defined: where it is on its list */
    };
    uint8_t state;
    uint8_t tier;
} rule_plan;

/* The tier of a rule that is named at least once. */
static inline uint8_t tier_for(uint32_t names)
{
    const unsigned tier = bit_width(names - 1);
    return (uint8_t)(tier < TIERS ? tier : TIERS - 1);
}

/* Fills in a plan for each rule, of which at most `allowance` are to be defined. */
void plan_rules(const grammar *source, rule_plan *plans, uint32_t allowance);

#endif
