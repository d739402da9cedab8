/* How the decoder's fast loops copy a match: in whole chunks, the last of which may overshoot. */
#ifndef PLEAT_DEFLATE_MATCH_COPY_H
#define PLEAT_DEFLATE_MATCH_COPY_H

#include "plugins/common/compiler.h"
#include "plugins/common/neon.h"

#if HAVE_TUNED_TARGET
#include <immintrin.h>
#endif

enum { CHUNK = 16, WIDE_CHUNK = 32 };

typedef uint8_t chunk __attribute__((vector_size(CHUNK), aligned(1), may_alias));

/* The two may overlap: all of the chunk is read before any is written. */
static ALWAYS_INLINE void copy_chunk(uint8_t *to, const uint8_t *from)
{
    const chunk bytes = *(const chunk *)from;
    *(chunk *)to = bytes;
}

/* A source less than a chunk away is a pattern. It is doubled until it fills a chunk, and that
 * chunk is then stored again and again, a whole number of periods apart. */
static ALWAYS_INLINE void copy_long_match(uint8_t *out, size_t distance, size_t length)
{
    const uint8_t *from = out - distance;
    const uint8_t *end = out + length;
    if (distance >= CHUNK) {
        for (; out < end; out += CHUNK, from += CHUNK)
            copy_chunk(out, from);
        return;
    }
#if HAVE_NEON
    neon_repeat(out, end, distance);
#else
    for (; distance < CHUNK && out < end; distance *= 2) {
        copy_chunk(out, from);
        out += distance;
    }
    const chunk pattern = *(const chunk *)from;
    for (const size_t stride = distance == CHUNK ? CHUNK : distance / 2; out < end; out += stride)
        *(chunk *)out = pattern;
#endif
}

#if HAVE_TUNED_TARGET
TARGET_TUNED static inline void copy_wide_chunk(uint8_t *to, const uint8_t *from)
{
    _mm256_storeu_si256((__m256i *)to, _mm256_loadu_si256((const __m256i *)from));
}

/* One shuffle makes a wide chunk of a pattern whose period is less than CHUNK. */
TARGET_TUNED static inline void repeat_pattern(uint8_t *out, const uint8_t *end, uint32_t period)
{
    /* Each byte's index modulo the period, by long division as in neon_repeat(). */
    __m256i indices = _mm256_setr_epi8(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17,
                                       18, 19, 20, 21, 22, 23, 24, 25, 26, 27, 28, 29, 30, 31);
#pragma GCC unroll 5
    for (uint32_t times = WIDE_CHUNK / 2; times > 0; times /= 2)
        indices = _mm256_min_epu8(
            indices, _mm256_sub_epi8(indices, _mm256_set1_epi8((char)(times * period))));
    const __m128i source = _mm_loadu_si128((const __m128i *)(out - period));
    const __m256i pattern = _mm256_shuffle_epi8(_mm256_broadcastsi128_si256(source), indices);
    for (const size_t stride = WIDE_CHUNK - WIDE_CHUNK % period; out < end; out += stride)
        _mm256_storeu_si256((__m256i *)out, pattern);
}
#endif

TARGET_TUNED static inline void copy_long_match_tuned(uint8_t *out, size_t distance, size_t length)
{
#if HAVE_TUNED_TARGET
    const uint8_t *end = out + length;
    if (distance >= WIDE_CHUNK) {
        for (; out < end; out += WIDE_CHUNK)
            copy_wide_chunk(out, out - distance);
        return;
    }
    if (distance < CHUNK) {
        repeat_pattern(out, end, (uint32_t)distance);
        return;
    }
#endif
    copy_long_match(out, distance, length);
}

#endif
