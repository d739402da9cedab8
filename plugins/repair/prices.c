#include "plugins/repair/prices.h"

/* A rare context has no code of its own. So each context's counts are blended with this many
 * tokens that follow the counts of all contexts together. */
enum { SHARED_WEIGHT = 32 };

prices *prices_take(size_t raw_size, arena *memory)
{
    return arena_take(memory, 1, sizeof(prices) + max_definitions(raw_size) * sizeof(uint32_t));
}

/* log2(value) in units of price. Squaring doubles a logarithm, which brings up its next bit. */
static uint32_t log2_price(uint64_t value)
{
    const unsigned zeros = (unsigned)__builtin_clzll(value);
    uint32_t result = (63 - zeros) * PRICE_OF_BIT;
    uint64_t mantissa = value << zeros >> 32; /* 2^31 stands for 1 */
    for (uint32_t bit = PRICE_OF_BIT / 2; bit > 0; bit /= 2) {
        mantissa = mantissa * mantissa >> 31;
        const uint32_t carry = (uint32_t)(mantissa >> 32);
        mantissa >>= carry;
        result += carry * bit;
    }
    return result;
}

static uint32_t price_of_share(uint64_t part, uint64_t whole)
{
    return log2_price(whole) - log2_price(part);
}

/* Leaves counts in `first` and `byte`, and in `tokens` how many begin with each byte. */
static void count_tokens(prices *costs, const outline *text, uint32_t *tokens)
{
    memset(costs, 0, sizeof *costs);
    const uint8_t *at = text->raw;
    for (const step *next = text->steps; next < text->steps + text->step_count; next++) {
        if (next->kind == STEP_OPEN || next->kind == STEP_CLOSE)
            continue;
        costs->first[at > text->raw ? at[-1] : 0][*at]++;
        costs->byte[*at] += next->kind == STEP_BYTE;
        tokens[*at]++;
        at += outline_step_length(text, *next);
    }
}

static void price_context(uint32_t *counts, const uint32_t *tokens, uint64_t all_tokens)
{
    uint64_t uses = 0;
    for (unsigned byte = 0; byte < BYTE_VALUES; byte++)
        uses += counts[byte];
    for (unsigned byte = 0; byte < BYTE_VALUES; byte++) {
        if (tokens[byte] == 0)
            continue;
        counts[byte] =
            price_of_share(counts[byte] * all_tokens + (uint64_t)SHARED_WEIGHT * tokens[byte],
                           (uses + SHARED_WEIGHT) * all_tokens);
    }
}

void prices_estimate(prices *costs, const outline *text)
{
    uint32_t tokens[BYTE_VALUES] = {0};
    count_tokens(costs, text, tokens);
    uint64_t all_tokens = 0;
    for (unsigned byte = 0; byte < BYTE_VALUES; byte++)
        all_tokens += tokens[byte];
    for (unsigned byte = 0; byte < BYTE_VALUES; byte++) {
        price_context(costs->first[byte], tokens, all_tokens);
        costs->byte[byte] = price_of_share(costs->byte[byte] + 1, tokens[byte] + 1);
    }
    for (uint32_t i = 0; i < text->rule_count; i++) {
        const outline_rule *const named = &text->rules[i];
        if (named->names > 0)
            costs->name[i] = price_of_share(named->names, tokens[text->raw[named->start]]);
    }
}
