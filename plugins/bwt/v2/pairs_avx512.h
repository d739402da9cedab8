/* Vector operations on two rows of the model at once, one in each half of an AVX-512 vector. */
#ifndef PLEAT_BWT_V2_PAIRS_AVX512_H
#define PLEAT_BWT_V2_PAIRS_AVX512_H

#include "plugins/bwt/v2/model.h"

#include <immintrin.h>

#define PAIR_TARGET __attribute__((target("avx2,bmi,bmi2,lzcnt,popcnt,avx512f,avx512bw,avx512cd")))
#define PAIR_INLINE ALWAYS_INLINE PAIR_TARGET

/* Operators work lane by lane. */
typedef uint16_t pair __attribute__((vector_size(2 * sizeof(row))));

/* A bit for each lane. */
typedef uint32_t lane_mask;
#define IN_BOTH_ROWS(bits) ((lane_mask)(bits)*0x10001U)
#define UPPER_HALVES IN_BOTH_ROWS(0xFF00)

/* Pair p has the rows of the streams 2p and 2p + 1. */
enum { PAIRS = STREAMS / 2 };

/* Does a step for all pairs before the next, for the reason given at EACH_STREAM. */
#define EACH_PAIR(p) _Pragma("GCC unroll 2") for (size_t p = 0; (p) < PAIRS; (p)++)

#define TWICE(...) ((pair){__VA_ARGS__, __VA_ARGS__})
#define LANE_NUMBERS TWICE(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15)

static PAIR_INLINE pair load_pair(const void *first, const void *second)
{
    const __m512i low = _mm512_castsi256_si512(_mm256_loadu_si256(first));
    return (pair)_mm512_inserti64x4(low, _mm256_loadu_si256(second), 1);
}

static PAIR_INLINE __m256i row_of_pair(pair a, size_t which)
{
    return which == 0 ? _mm512_castsi512_si256((__m512i)a)
                      : _mm512_extracti64x4_epi64((__m512i)a, 1);
}

static PAIR_INLINE void store_pair(row *first, row *second, pair a)
{
    _mm256_store_si256((__m256i *)first, row_of_pair(a, 0));
    _mm256_store_si256((__m256i *)second, row_of_pair(a, 1));
}

static PAIR_INLINE void subtract_from_row(row *from, __m256i a)
{
    _mm256_store_si256((__m256i *)from, _mm256_sub_epi16(_mm256_load_si256((__m256i *)from), a));
}

/* As lanes_fraction() and lanes_scale(). */
static PAIR_INLINE pair pair_fraction(pair a, pair b)
{
    return (pair)_mm512_mulhi_epu16((__m512i)a, (__m512i)b);
}

static PAIR_INLINE pair pair_scale(pair a, pair b)
{
    return (pair)_mm512_mulhrs_epi16((__m512i)a, (__m512i)b);
}

static PAIR_INLINE pair pair_min(pair a, pair b)
{
    return (pair)_mm512_min_epu16((__m512i)a, (__m512i)b);
}

/* The sum, but at most UINT16_MAX. */
static PAIR_INLINE pair pair_capped_sum(pair a, pair b)
{
    return (pair)_mm512_adds_epu16((__m512i)a, (__m512i)b);
}

/* The difference, but at least 0. */
static PAIR_INLINE pair pair_excess(pair a, pair b)
{
    return (pair)_mm512_subs_epu16((__m512i)a, (__m512i)b);
}

static PAIR_INLINE lane_mask pair_at_most(pair a, pair b)
{
    return _mm512_cmple_epu16_mask((__m512i)a, (__m512i)b);
}

/* Takes the lanes in `mask` from `chosen`. */
static PAIR_INLINE pair pair_select(lane_mask mask, pair chosen, pair other)
{
    return (pair)_mm512_mask_mov_epi16((__m512i)other, mask, (__m512i)chosen);
}

/* Each lane gets that of all 32 which the low five bits of its index name. */
static PAIR_INLINE pair pair_look_up(pair table, pair indexes)
{
    return (pair)_mm512_permutexvar_epi16((__m512i)indexes, (__m512i)table);
}

/* Each lane gets one of its own group of eight, which is quicker. */
enum { PICK_0 = 0x0100, PICK_1 = 0x0302, PICK_3 = 0x0706, PICK_5 = 0x0B0A, PICK_ZERO = 0x8080 };
static PAIR_INLINE pair pair_pick(pair a, pair picks)
{
    return (pair)_mm512_shuffle_epi8((__m512i)a, (__m512i)picks);
}

#define IN_EACH_EIGHT(...) TWICE(__VA_ARGS__, __VA_ARGS__)
#define EIGHT_TIMES(a) a, a, a, a, a, a, a, a
#define IN_EACH_ROW(a, b) ((pair){EIGHT_TIMES(a), EIGHT_TIMES(a), EIGHT_TIMES(b), EIGHT_TIMES(b)})
#define PAIR_OF(a) IN_EACH_ROW(a, a)

/* Each lane gets the value of one `lane` of its row. */
static PAIR_INLINE pair pair_spread(pair a, uint16_t lane)
{
    return pair_look_up(a, IN_EACH_ROW(0, LANES) + lane);
}

/* Swaps the halves of each group of 2 * `half` lanes. */
static PAIR_INLINE pair pair_swap_halves(pair a, size_t half)
{
    if (half == 1)
        return (pair)_mm512_rol_epi32((__m512i)a, 16);
    if (half == 2)
        return (pair)_mm512_shuffle_epi32((__m512i)a, _MM_PERM_CDAB);
    if (half == 4)
        return (pair)_mm512_shuffle_epi32((__m512i)a, _MM_PERM_BADC);
    return (pair)_mm512_permutex_epi64((__m512i)a, _MM_PERM_BADC);
}

/* Each lane gets the value of the one before it in its row, and the first gets 0. */
static PAIR_INLINE pair pair_previous(pair a)
{
    const pair before = LANE_NUMBERS + IN_EACH_ROW(0, LANES) - 1;
    return pair_select(IN_BOTH_ROWS(0xFFFE), pair_look_up(a, before), PAIR_OF(0));
}

/* In each group of 2 * `half` lanes, the upper half gets the last value of the lower, which gets 0.
 */
static PAIR_INLINE pair pair_scan_terms(pair a, size_t half)
{
    enum { NO = PICK_ZERO };
    if (half == 1)
        return (pair)_mm512_slli_epi32((__m512i)a, 16);
    if (half == 2)
        return pair_pick(a, IN_EACH_EIGHT(NO, NO, PICK_1, PICK_1, NO, NO, PICK_5, PICK_5));
    if (half == 4)
        return pair_pick(a, IN_EACH_EIGHT(NO, NO, NO, NO, PICK_3, PICK_3, PICK_3, PICK_3));
    return pair_select(UPPER_HALVES, pair_spread(a, HALF_LANES - 1), PAIR_OF(0));
}

/* SHARED_SLOTS * 2^16 / divisor, rounded down, for divisors from 2^15 on. `ones` is PAIR_OF(1).
 *
 * Each 1024 divisors have a parabola through the quotients at their ends and their middle. Its
 * slope is nudged so that, with all rounding, it gives the quotient or one more. */
static PAIR_INLINE pair pair_share_factors(pair divisors, pair ones)
{
    const pair firsts = {65502, 63517, 61648, 59887, 58224, 56650, 55159, 53745,
                         52401, 51123, 49906, 48745, 47637, 46579, 45566, 44597,
                         43668, 42776, 41921, 41099, 40308, 39548, 38816, 38110,
                         37429, 36773, 36139, 35526, 34934, 34361, 33807, 33270};
    const pair slopes = {65491, 61566, 57997, 54733, 51745, 48978, 46435, 44085,
                         41909, 39890, 38014, 36266, 34637, 33115, 31691, 30357,
                         29109, 27930, 26825, 25783, 24801, 23874, 22999, 22169,
                         21385, 20642, 19936, 19265, 18629, 18023, 17447, 16897};
    const pair bends = {1954, 1785, 1634, 1500, 1380, 1272, 1176, 1089, 1010, 939, 874,
                        815,  761,  712,  667,  626,  588,  553,  521,  491,  464, 438,
                        414,  392,  372,  353,  335,  318,  303,  288,  275,  262};
    const pair piece = divisors >> 10;
    const pair along = divisors << 6;
    const pair slope =
        pair_look_up(slopes, piece) - pair_fraction(along, pair_look_up(bends, piece));
    const pair estimate = pair_look_up(firsts, piece) - pair_fraction(along >> 5, slope);
    /* The product's upper half is SHARED_SLOTS, which is odd, or one less. */
    return estimate - pair_min(estimate * divisors, pair_fraction(estimate, divisors) & ones);
}

#endif
