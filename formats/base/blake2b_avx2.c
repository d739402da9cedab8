/* Four lanes of multi-buffer BLAKE2b, with AVX2. */
#include "formats/base/blake2b_lanes.h"

#if defined(__x86_64__)
#include "formats/base/blake2b_constants.h"

#include <immintrin.h>

#define AVX2 __attribute__((target("avx2")))
#define AVX2_INLINE AVX2 __attribute__((always_inline)) static inline

enum { LANES = 4 };

typedef uint64_t words __attribute__((vector_size(LANES * sizeof(uint64_t))));

AVX2_INLINE words load_words(const uint64_t *from)
{
    return (words)_mm256_load_si256((const __m256i *)from);
}

/* Rotates each word right by whole bytes. */
AVX2_INLINE words rotate_bytes(words value, unsigned count)
{
    if (count == sizeof(uint32_t))
        return (words)_mm256_shuffle_epi32((__m256i)value, _MM_SHUFFLE(2, 3, 0, 1));
    const uint64_t unmoved = 0x0706050403020100;
    const uint64_t low = unmoved >> 8 * count | unmoved << (64 - 8 * count);
    const uint64_t high = low + 0x0808080808080808;
    return (words)_mm256_shuffle_epi8((__m256i)value, (__m256i)(words){low, high, low, high});
}

/* Makes the compiler work out a value just here. Left to itself, it takes the steps one after
 * another, and the processor then finds too little to overlap. */
AVX2_INLINE words in_order(words value)
{
    __asm__ volatile("" : "+x"(value));
    return value;
}

/* RFC 7693, 3.1: one half of each of four steps that do not depend on each other. All four take
 * each operation before any takes the next. */
AVX2_INLINE void mix_halves(words v[16], const words message[16], const blake2b_step at[4],
                            bool is_first_half)
{
#pragma GCC unroll 4
    for (size_t i = 0; i < 4; i++) {
        const words early = in_order(v[at[i].a] + message[is_first_half ? at[i].x : at[i].y]);
        v[at[i].a] = in_order(early + v[at[i].b]);
    }
#pragma GCC unroll 4
    for (size_t i = 0; i < 4; i++)
        v[at[i].d] = in_order(rotate_bytes(v[at[i].d] ^ v[at[i].a], is_first_half ? 4 : 2));
#pragma GCC unroll 4
    for (size_t i = 0; i < 4; i++) {
        v[at[i].c] += v[at[i].d];
        v[at[i].b] = in_order(v[at[i].b] ^ v[at[i].c]);
    }
#pragma GCC unroll 4
    for (size_t i = 0; i < 4; i++) {
        const words b = v[at[i].b];
        v[at[i].b] = in_order(is_first_half ? rotate_bytes(b, 3) : (b + b) | b >> 63);
    }
}

AVX2_INLINE void mix(words v[16], const words message[16], unsigned round, unsigned first_step)
{
    const blake2b_step at[4] = {
        blake2b_step_of(round, first_step), blake2b_step_of(round, first_step + 1),
        blake2b_step_of(round, first_step + 2), blake2b_step_of(round, first_step + 3)};
    mix_halves(v, message, at, true);
    mix_halves(v, message, at, false);
}

AVX2_INLINE __m256i load_halves(const uint8_t *low, const uint8_t *high)
{
    return _mm256_loadu2_m128i((const __m128i *)high, (const __m128i *)low);
}

AVX2 static void compress(blake2b_lanes *lanes)
{
    words message[16];
#pragma GCC unroll 8
    for (size_t i = 0; i < 16; i += 2) {
        const __m256i even = load_halves(lanes->block[0] + 8 * i, lanes->block[2] + 8 * i);
        const __m256i odd = load_halves(lanes->block[1] + 8 * i, lanes->block[3] + 8 * i);
        message[i] = (words)_mm256_unpacklo_epi64(even, odd);
        message[i + 1] = (words)_mm256_unpackhi_epi64(even, odd);
    }
    __asm__("" : "+m"(message)); /* the registers are all needed for `v` */
    words v[16];
#pragma GCC unroll 8
    for (size_t i = 0; i < 8; i++) {
        v[i] = load_words(lanes->chain[i]);
        v[i + 8] = (words){0} + blake2b_initial[i];
    }
    v[12] ^= load_words(lanes->count);
    v[14] ^= load_words(lanes->is_last);
#pragma GCC unroll 12
    for (unsigned round = 0; round < BLAKE2B_ROUNDS; round++) {
        mix(v, message, round, 0);
        mix(v, message, round, BLAKE2B_STEPS / 2);
    }
#pragma GCC unroll 8
    for (size_t i = 0; i < 8; i++) {
        const words next = load_words(lanes->chain[i]) ^ v[i] ^ v[i + 8];
        _mm256_store_si256((__m256i *)lanes->chain[i], (__m256i)next);
    }
}

const blake2b_kernel blake2b_avx2 = {LANES, compress};
#endif
