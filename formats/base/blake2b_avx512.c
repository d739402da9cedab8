/* Eight lanes of multi-buffer BLAKE2b, with AVX-512. It rotates in one instruction, and has
 * registers for the message as well as the state, so it needs no trick of blake2b_avx2.c. */
#include "formats/base/blake2b_lanes.h"

#if defined(__x86_64__)
#include "formats/base/blake2b_constants.h"

#include <immintrin.h>

#define AVX512 __attribute__((target("avx512f")))
#define AVX512_INLINE AVX512 __attribute__((always_inline)) static inline

enum { LANES = 8 };

typedef uint64_t words __attribute__((vector_size(LANES * sizeof(uint64_t))));

AVX512_INLINE words load(const void *from)
{
    return (words)_mm512_loadu_si512(from);
}

AVX512_INLINE words rotate_right(words value, unsigned count)
{
    return value >> count | value << (64 - count);
}

/* Keeps the compiler from adding `late`, which the step before has only just made, first. */
AVX512_INLINE words add_last(words early, words late)
{
    __asm__("" : "+v"(early));
    return early + late;
}

/* RFC 7693, 3.1: one half of a step. */
AVX512_INLINE void mix_half(words v[16], blake2b_step at, words message_word, bool is_first_half)
{
    v[at.a] = add_last(v[at.a] + message_word, v[at.b]);
    v[at.d] = rotate_right(v[at.d] ^ v[at.a], is_first_half ? 32 : 16);
    v[at.c] += v[at.d];
    v[at.b] = rotate_right(v[at.b] ^ v[at.c], is_first_half ? 24 : 63);
}

/* Swaps rows and columns of 8 by 8 words. Three perfect shuffles do that, as each one rotates the
 * six bits that number a word by one place. */
AVX512_INLINE void transpose(words rows[LANES])
{
    const __m512i low = _mm512_setr_epi64(0, 8, 1, 9, 2, 10, 3, 11);
    const __m512i high = _mm512_setr_epi64(4, 12, 5, 13, 6, 14, 7, 15);
#pragma GCC unroll 3
    for (unsigned pass = 0; pass < 3; pass++) {
        __m512i old[LANES];
#pragma GCC unroll 8
        for (size_t i = 0; i < LANES; i++)
            old[i] = (__m512i)rows[i];
#pragma GCC unroll 4
        for (size_t i = 0; i < LANES / 2; i++) {
            rows[2 * i] = (words)_mm512_permutex2var_epi64(old[i], low, old[i + LANES / 2]);
            rows[2 * i + 1] = (words)_mm512_permutex2var_epi64(old[i], high, old[i + LANES / 2]);
        }
    }
}

AVX512 static void compress(blake2b_lanes *lanes)
{
    words message[16];
    words v[16];
#pragma GCC unroll 8
    for (size_t i = 0; i < 8; i++) {
        message[i] = load(lanes->block[i]);
        message[i + 8] = load(lanes->block[i] + sizeof(words));
        v[i] = load(lanes->chain[i]);
        v[i + 8] = (words){0} + blake2b_initial[i];
    }
    transpose(message);
    transpose(message + 8);
    v[12] ^= load(lanes->count);
    v[14] ^= load(lanes->is_last);
#pragma GCC unroll 12
    for (unsigned round = 0; round < BLAKE2B_ROUNDS; round++) {
#pragma GCC unroll 8
        for (unsigned step = 0; step < BLAKE2B_STEPS; step++) {
            const blake2b_step at = blake2b_step_of(round, step);
            mix_half(v, at, message[at.x], true);
            mix_half(v, at, message[at.y], false);
        }
    }
#pragma GCC unroll 8
    for (size_t i = 0; i < 8; i++)
        _mm512_store_si512(lanes->chain[i], (__m512i)(load(lanes->chain[i]) ^ v[i] ^ v[i + 8]));
}

const blake2b_kernel blake2b_avx512 = {LANES, compress};
#endif
