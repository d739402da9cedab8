#include "plugins/repair/rule_plan.h"

#include <stdbool.h>

static uint32_t length_of(const rule_plan *plans, uint32_t symbol)
{
    return symbol < FIRST_RULE ? 1 : plans[symbol - FIRST_RULE].length;
}

static uint32_t parts_of(const rule_plan *plans, uint32_t symbol)
{
    if (symbol < FIRST_RULE || plans[symbol - FIRST_RULE].state != SPELLED_OUT)
        return 1;
    return plans[symbol - FIRST_RULE].parts;
}

static void add_uses(rule_plan *plans, uint32_t symbol, uint32_t uses)
{
    if (symbol >= FIRST_RULE)
        plans[symbol - FIRST_RULE].uses += uses;
}

/* Two bytes that occur just twice are cheaper to repeat. */
static bool worth_defining(const rule_plan *plan)
{
    return plan->uses > 2 || (plan->uses == 2 && plan->length > 2);
}

void plan_rules(const grammar *source, rule_plan *plans, uint32_t allowance)
{
    const rule *const rules = source->rules;
    for (uint32_t i = 0; i < source->rule_count; i++)
        plans[i] = (rule_plan){.length = length_of(plans, rules[i].left) +
                                         length_of(plans, rules[i].right)};
    for (uint32_t i = 0; i < source->length; i++)
        add_uses(plans, source->sequence[i], 1);

    /* Only later rules use a rule, so going backwards its uses are complete when it is reached. */
    for (uint32_t i = source->rule_count; i-- > 0;) {
        uint32_t written = plans[i].uses;
        if (allowance > 0 && worth_defining(&plans[i])) {
            plans[i].tier = tier_for(plans[i].uses - 1);
            plans[i].state = TO_DEFINE;
            allowance--;
            written = 1;
        }
        add_uses(plans, rules[i].left, written);
        add_uses(plans, rules[i].right, written);
    }
    for (uint32_t i = 0; i < source->rule_count; i++)
        plans[i].parts = parts_of(plans, rules[i].left) + parts_of(plans, rules[i].right);
}
