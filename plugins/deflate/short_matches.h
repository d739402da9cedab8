/* Prices all of a position's matches at once, with AVX2, where none is longer than SHORT_LIMIT.
 *
 * A vector has a 16-bit lane for each length, the longest first. Three such vectors are added: the
 * cost from where each length lands, the cost of the length, and that of the cheapest distance
 * which allows it. One instruction then finds the least sum in each half, and of equal ones the
 * first. So this chooses just as the scalar loop in parse_optimal.c does, without branches. */
#ifndef PLEAT_DEFLATE_SHORT_MATCHES_H
#define PLEAT_DEFLATE_SHORT_MATCHES_H

#include "plugins/deflate/costs.h"
#include "plugins/deflate/match_tree.h"

#if HAVE_TUNED_TARGET
#include <immintrin.h>

enum {
    SHORT_LENGTHS = 16,
    SHORT_LIMIT = MIN_MATCH + SHORT_LENGTHS - 1,
    /* A lane holds only a cost's low bits. They are enough while the costs of neighbouring
     * positions differ by no more than this. */
    MAX_COST_CHANGE = 1500,
    COST_BIAS = SHORT_LIMIT * MAX_COST_CHANGE
};

typedef uint16_t length_lanes __attribute__((vector_size(SHORT_LENGTHS * sizeof(uint16_t))));

typedef struct short_prices {
    length_lanes lengths;
    length_lanes distances[DISTANCE_SLOTS];
    length_lanes too_long[SHORT_LIMIT + 1]; /* all ones for the lengths beyond the index */
} short_prices;

TARGET_TUNED static inline void short_prices_start(short_prices *prices, const symbol_costs *costs)
{
    length_lanes lengths;
    for (uint32_t lane = 0; lane < SHORT_LENGTHS; lane++) {
        lengths[lane] = (uint16_t)(SHORT_LIMIT - lane);
        prices->lengths[lane] = (uint16_t)(COST_BIAS + length_cost(costs, SHORT_LIMIT - lane));
    }
    for (unsigned slot = 0; slot < DISTANCE_SLOTS; slot++)
        prices->distances[slot] = (length_lanes){0} + (uint16_t)costs->of[LITLEN_SYMBOLS + slot];
    for (unsigned length = 0; length <= SHORT_LIMIT; length++)
        prices->too_long[length] = (length_lanes)(lengths > (uint16_t)length);
}

/* Moves the costs of where each length lands back by one position. `nearest` is the new one. */
TARGET_TUNED static inline __m256i short_landings_shift(__m256i landings, uint32_t nearest)
{
    const __m256i following = _mm256_permute2x128_si256(
        landings, _mm256_castsi128_si256(_mm_cvtsi32_si128((int)nearest)), 0x21);
    return _mm256_alignr_epi8(following, landings, sizeof(uint16_t));
}

/* The cost of a match's distance, for each length that the match allows. */
TARGET_TUNED static inline __m256i distance_lanes(const short_prices *prices, token match)
{
    return (__m256i)(prices->distances[listed_slot(match)] |
                     prices->too_long[listed_length(match)]);
}

/* The least lane's value in the upper 16 bits, and its number in the lower. */
TARGET_TUNED static inline uint32_t least_lane(__m128i lanes)
{
    const uint32_t found = (uint32_t)_mm_cvtsi128_si32(_mm_minpos_epu16(lanes));
    return found << 16 | found >> 16;
}

/* Returns the cheapest of one or more matches, with a distance of 0. `base` is the whole cost of
 * some position within SHORT_LIMIT of all the landings. */
TARGET_TUNED static inline step cheapest_short_match(const short_prices *prices, __m256i landings,
                                                     uint32_t base, const token *match,
                                                     const token *end)
{
    __m256i distances = _mm256_set1_epi16(-1);
    /* Two matches a turn make the loop's end easier to predict. A last odd one is taken twice. */
    for (; match < end; match += 2) {
        const __m256i both = _mm256_min_epu16(distance_lanes(prices, match[0]),
                                              distance_lanes(prices, match[match + 1 < end]));
        distances = _mm256_min_epu16(distances, both);
    }
    const length_lanes rest = (length_lanes)landings + (prices->lengths - (uint16_t)base);
    const __m256i sums = _mm256_adds_epu16((__m256i)rest, distances);

    const uint32_t longer = least_lane(_mm256_castsi256_si128(sums));
    const uint32_t shorter = least_lane(_mm256_extracti128_si256(sums, 1)) + SHORT_LENGTHS / 2;
    const uint32_t least = longer < shorter ? longer : shorter;
    return make_step(base - COST_BIAS + (least >> 16),
                     ~match_token(SHORT_LIMIT - (uint16_t)least, 0));
}
#endif

#endif
