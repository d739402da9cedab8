#include "plugins/bwt/v1/model.h"

/* In integers, so that it is the same on every machine. */
static void fill_curve(logistic_curve *curve)
{
    const uint64_t one = (uint64_t)1 << 32;
    const uint64_t decay = 4162825044; /* e to the power of -1/32 */
    uint64_t odds = one;
    uint64_t chance = CERTAIN;
    for (size_t i = 0; i < CURVE_REACH; i++) {
        if (chance > 1) {
            chance = odds * CERTAIN / (one + odds);
            odds = odds * decay / one;
        }
        curve->chances[CURVE_REACH - 1 - i] = (uint16_t)chance;
        curve->chances[CURVE_REACH + i] = (uint16_t)(CERTAIN - chance);
    }
}

/* A class is the exponent of value + 1, and its next digit. */
static void fill_classes(uint8_t *classes)
{
    classes[0] = 0;
    for (unsigned number = 2; number <= CLASSED_VALUES; number++) {
        const unsigned exponent = 31 - (unsigned)__builtin_clz(number);
        classes[number - 1] = (uint8_t)(2 * exponent - 1 + (number >> (exponent - 1) & 1));
    }
}

void model_offer(model *self, unsigned candidates)
{
    while (self->candidates < candidates)
        rule_out(&self->speller, self->list.bytes[++self->candidates], 1);
    while (self->candidates > candidates)
        rule_out(&self->speller, self->list.bytes[self->candidates--], -1);
}

void model_start(model *self, uint8_t first_byte)
{
    enum { CANDIDATE_PRIOR = -4600 };
    memset(self, 0, offsetof(model, classes));
    fill_classes(self->classes);
    fill_curve(&self->curve);
    speller_start(&self->speller);
    for (size_t rank = 0; rank < RANKS; rank++) {
        self->list.bytes[rank] = (uint8_t)(first_byte + rank);
        for (size_t row = 0; row < HALF_CLASSES; row++)
            self->candidate.by_rank[row][rank] = CANDIDATE_PRIOR;
    }
    self->run = CLASSED_VALUES; /* so that every byte begins as old as can be */
    self->rate = FIRST_RATE << RATE_BITS;
    prepare_successors(self, self->list.bytes[1]);
    rule_out(&self->speller, first_byte, 1);
    model_offer(self, MANY_CANDIDATES);
}
