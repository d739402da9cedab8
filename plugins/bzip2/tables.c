/* Chooses the tables by clustering, as k-means does: give each group to the table that codes it
 * in the fewest bits, build each table anew from its groups, and repeat.
 *
 * The groups start out ranked by how well they compress, since calm and busy stretches of the
 * column are what differ most. The first rounds price a symbol by its probability, because whole
 * code lengths hide small gains and the search would settle early. One vector addition prices a
 * symbol in all tables, and only a group that changes its table is counted again.
 *
 * Code lengths are sent as differences, so an uneven table is dear. Where it pays, rare symbols are
 * evened out with their neighbours. */
#include "plugins/bzip2/tables.h"

#include "plugins/common/compiler.h"
#include "plugins/common/huffman.h"

#include <stdlib.h>
#include <string.h>

enum {
    /* What bzip2 itself writes at most, so that readers are known to cope. */
    LONGEST_WRITTEN_CODE = 17,
    /* Prices are in fractions of a bit. */
    BIT = 16,
    /* What the selector of another table costs, roughly, over that of the same one. */
    SWITCH_PRICE = 2 * BIT,
    ESTIMATED_ROUNDS = 5,
    EXACT_ROUNDS = 2,
};

/* A price in each table. */
typedef uint16_t price_vector __attribute__((vector_size(16)));

typedef struct planner {
    const uint16_t *symbols;
    size_t count;
    table_plan *plan;
    uint32_t counts[MAX_TABLES][MAX_ALPHABET];
} planner;

static size_t group_end(const planner *self, size_t group)
{
    const size_t end = (group + 1) * GROUP_SIZE;
    return end < self->count ? end : self->count;
}

static ALWAYS_INLINE price_vector price_group(const planner *self, size_t group,
                                              const price_vector *prices)
{
    const uint16_t *const symbols = self->symbols + group * GROUP_SIZE;
    const size_t size = group_end(self, group) - group * GROUP_SIZE;
    price_vector sum = {0};
#pragma GCC unroll 10
    for (size_t i = 0; i < size; i++)
        sum += prices[symbols[i]];
    return sum;
}

/* Each symbol needs a code, whether it occurs or not. */
static void build_table(const uint32_t *counts, unsigned alphabet, uint8_t *lengths)
{
    uint32_t weights[MAX_ALPHABET];
    uint64_t scratch[HUFFMAN_SCRATCH_WORDS(MAX_ALPHABET)];
    for (size_t symbol = 0; symbol < alphabet; symbol++)
        weights[symbol] = counts[symbol] != 0 ? 2 * counts[symbol] : 1;
    huffman_lengths(weights, alphabet, LONGEST_WRITTEN_CODE, lengths, scratch);
}

/* log2 as a price, to within a tenth of a bit. */
static unsigned log_price(uint32_t value)
{
    const unsigned whole = 31 - (unsigned)__builtin_clz(value);
    const unsigned part = (unsigned)(((uint64_t)value << 8 >> whole) - 256);
    /* A parabola bends the straight line between two powers of two. */
    return whole * BIT + (part * 256 + part * (256 - part) / 3 + 2048) * BIT / 65536;
}

/* Deals the groups out by their price under a code that favours small symbols. */
static void seed_selectors(planner *self)
{
    enum { DEAREST = GROUP_SIZE * 16 };
    table_plan *const plan = self->plan;
    price_vector prices[MAX_ALPHABET];
    for (unsigned symbol = 0; symbol < plan->alphabet; symbol++)
        prices[symbol] = (price_vector){(uint16_t)(log_price(symbol * symbol + 1) / BIT)};

    uint32_t cheaper[DEAREST + 2] = {0};
    for (size_t group = 0; group < plan->groups; group++)
        cheaper[price_group(self, group, prices)[0] + 1]++;
    for (size_t price = 0; price <= DEAREST; price++)
        cheaper[price + 1] += cheaper[price];

    memset(self->counts, 0, sizeof self->counts);
    for (size_t group = 0; group < plan->groups; group++) {
        const size_t table =
            cheaper[price_group(self, group, prices)[0]] * plan->tables / plan->groups;
        plan->selectors[group] = (uint8_t)table;
        for (size_t i = group * GROUP_SIZE, end = group_end(self, group); i < end; i++)
            self->counts[table][self->symbols[i]]++;
    }
}

static void estimate_prices(const planner *self, unsigned table, price_vector *prices)
{
    const uint32_t *const counts = self->counts[table];
    uint32_t total = 0;
    for (size_t symbol = 0; symbol < self->plan->alphabet; symbol++)
        total += 2 * counts[symbol] + 1;
    for (size_t symbol = 0; symbol < self->plan->alphabet; symbol++) {
        const unsigned price = log_price(total) - log_price(2 * counts[symbol] + 1);
        prices[symbol][table] = (uint16_t)(price > BIT ? price : BIT);
    }
}

static void exact_prices(const planner *self, unsigned table, price_vector *prices)
{
    uint8_t lengths[MAX_ALPHABET];
    build_table(self->counts[table], self->plan->alphabet, lengths);
    for (size_t symbol = 0; symbol < self->plan->alphabet; symbol++)
        prices[symbol][table] = (uint16_t)(lengths[symbol] * BIT);
}

static void move_group(planner *self, size_t group, unsigned table)
{
    uint32_t *const from = self->counts[self->plan->selectors[group]];
    uint32_t *const to = self->counts[table];
    for (size_t i = group * GROUP_SIZE, end = group_end(self, group); i < end; i++) {
        from[self->symbols[i]]--;
        to[self->symbols[i]]++;
    }
    self->plan->selectors[group] = (uint8_t)table;
}

/* Returns whether any group changed its table. */
static bool assign_groups(planner *self, const price_vector *prices)
{
    const table_plan *const plan = self->plan;
    bool changed = false;
    unsigned previous = 0;
    for (size_t group = 0; group < plan->groups; group++) {
        const price_vector sums = price_group(self, group, prices);
        unsigned best = UINT32_MAX;
        for (unsigned table = 0; table < plan->tables; table++) {
            const unsigned price = sums[table] + (table != previous ? SWITCH_PRICE : 0U);
            const unsigned bid = price << TABLE_COUNT_BITS | table;
            best = bid < best ? bid : best;
        }
        previous = best % (1 << TABLE_COUNT_BITS);
        if (previous != plan->selectors[group]) {
            move_group(self, group, previous);
            changed = true;
        }
    }
    return changed;
}

typedef void table_pricer(const planner *self, unsigned table, price_vector *prices);

static void refine_selectors(planner *self, table_pricer *price_table, unsigned rounds)
{
    price_vector prices[MAX_ALPHABET];
    memset(prices, 0, self->plan->alphabet * sizeof *prices);
    for (bool changed = true; changed && rounds > 0; rounds--) {
        for (unsigned table = 0; table < self->plan->tables; table++)
            price_table(self, table, prices);
        changed = assign_groups(self, prices);
    }
}

/* The bits for a table and for the symbols that use it. */
static size_t table_bits(const uint32_t *counts, unsigned alphabet, const uint8_t *lengths)
{
    size_t bits = FIRST_LENGTH_BITS + alphabet;
    for (size_t symbol = 0; symbol < alphabet; symbol++) {
        bits += (size_t)counts[symbol] * lengths[symbol];
        if (symbol > 0)
            bits += 2 * (size_t)abs(lengths[symbol] - lengths[symbol - 1]);
    }
    return bits;
}

/* Blends each count with those around it, the more the smaller they are against `strength`. */
static void even_out(const uint32_t *counts, unsigned alphabet, uint32_t strength, uint32_t *evened)
{
    enum { REACH = 4, SCALE = 16 };
    for (unsigned symbol = 0; symbol < alphabet; symbol++) {
        const unsigned first = symbol > REACH ? symbol - REACH : 0;
        const unsigned end = symbol + REACH < alphabet ? symbol + REACH + 1 : alphabet;
        uint64_t around = 0;
        for (unsigned other = first; other < end; other++)
            around += counts[other];
        const uint64_t mean = around * SCALE / (end - first);
        const uint64_t own = (uint64_t)counts[symbol] * SCALE;
        const uint64_t trust = own > mean ? own : mean;
        const uint64_t doubt = (uint64_t)strength * SCALE;
        evened[symbol] = (uint32_t)((own * trust + mean * doubt) / (trust + doubt)) + 1;
    }
}

/* Builds a table for good, and returns table_bits(). */
static size_t finish_table(const uint32_t *counts, unsigned alphabet, uint8_t *lengths)
{
    enum { WEAKEST = 4, STRONGEST = 64 };
    build_table(counts, alphabet, lengths);
    size_t best = table_bits(counts, alphabet, lengths);
    for (uint32_t strength = WEAKEST; strength <= STRONGEST; strength *= 4) {
        uint32_t evened[MAX_ALPHABET];
        uint8_t candidate[MAX_ALPHABET];
        even_out(counts, alphabet, strength, evened);
        build_table(evened, alphabet, candidate);
        const size_t bits = table_bits(counts, alphabet, candidate);
        if (bits >= best)
            break;
        best = bits;
        memcpy(lengths, candidate, alphabet);
    }
    return best;
}

void plan_tables(const uint16_t *symbols, size_t count, unsigned alphabet, table_plan *plan)
{
    static const uint16_t groups_for_another[MAX_TABLES - MIN_TABLES] = {200, 500, 1000, 2000};
    planner self = {.symbols = symbols, .count = count, .plan = plan};
    plan->alphabet = alphabet;
    plan->groups = (count + GROUP_SIZE - 1) / GROUP_SIZE;
    plan->tables = MIN_TABLES;
    while (plan->tables < MAX_TABLES &&
           plan->groups >= groups_for_another[plan->tables - MIN_TABLES])
        plan->tables++;

    seed_selectors(&self);
    refine_selectors(&self, estimate_prices, ESTIMATED_ROUNDS);
    refine_selectors(&self, exact_prices, EXACT_ROUNDS);

    plan->bits = 0;
    for (unsigned table = 0; table < plan->tables; table++)
        plan->bits += finish_table(self.counts[table], alphabet, plan->lengths[table]);
    uint32_t list = FIRST_SELECTOR_LIST;
    for (size_t group = 0; group < plan->groups; group++)
        plan->bits += select_table(&list, plan->selectors[group]) + 1;
}
