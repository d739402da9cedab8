/* A CRC is the message, read as a polynomial over GF(2), modulo a fixed one. So a part of the
 * message may be replaced by anything congruent to it. The carry-less multiply uses that to fold a
 * long message, 16 bytes at a time, onto its own end. Most aarch64 processors have an instruction
 * for this very CRC instead. Tables, eight bytes at a step, finish what either leaves, and do all
 * the work on other processors.
 *
 * Bits are reflected throughout: the top bit of a word is the coefficient of x^0. */
#include "formats/base/crc32.h"

#include "formats/base/wire.h"
#include "pleat_codec.h"

#define POLYNOMIAL 0xEDB88320U
#define X_TO_THE_0 0x80000000U
#define X_TO_THE_8 0x00800000U

enum { SLICES = 8, LANE = 16, LANES = 4, GROUP = LANES * LANE };

/* Written by crc32_setup() alone. tables[k][b] is byte b followed by k zero bytes. */
static uint32_t tables[SLICES][256];
static uint32_t cpu_bits;

static uint32_t times_x(uint32_t value)
{
    return value >> 1 ^ (value & 1 ? POLYNOMIAL : 0);
}

uint32_t crc32_step(uint32_t state, uint8_t byte)
{
    return state >> 8 ^ tables[0][(state ^ byte) & 0xFF];
}

void crc32_setup(uint32_t cpu)
{
    for (uint32_t byte = 0; byte < 256; byte++) {
        uint32_t value = byte;
        for (int bit = 0; bit < 8; bit++)
            value = times_x(value);
        tables[0][byte] = value;
    }
    for (size_t slice = 1; slice < SLICES; slice++) {
        for (size_t byte = 0; byte < 256; byte++)
            tables[slice][byte] = crc32_step(tables[slice - 1][byte], 0);
    }
    cpu_bits = cpu;
}

static uint32_t update_by_table(uint32_t state, const uint8_t *data, size_t size)
{
    for (; size >= SLICES; size -= SLICES, data += SLICES) {
        const uint64_t word = get64(data) ^ state;
        state = 0;
#pragma GCC unroll 8
        for (unsigned i = 0; i < SLICES; i++)
            state ^= tables[SLICES - 1 - i][word >> 8 * i & 0xFF];
    }
    for (; size > 0; size--)
        state = crc32_step(state, *data++);
    return state;
}

#if defined(__x86_64__)
#include <immintrin.h>

#define CARRYLESS __attribute__((target("pclmul")))

static __m128i load_lane(const uint8_t *from)
{
    return _mm_loadu_si128((const __m128i *)from);
}

CARRYLESS static __m128i fold(__m128i lane, __m128i distance, __m128i onto)
{
    return _mm_xor_si128(_mm_xor_si128(_mm_clmulepi64_si128(lane, distance, 0x00), onto),
                         _mm_clmulepi64_si128(lane, distance, 0x11));
}

/* Folds `lanes` onto each next group of LANES lanes in turn. */
CARRYLESS static void fold_groups(__m128i lanes[LANES], __m128i distance, const uint8_t *data,
                                  size_t groups)
{
    __m128i a = lanes[0];
    __m128i b = lanes[1];
    __m128i c = lanes[2];
    __m128i d = lanes[3];
    for (; groups > 0; groups--, data += GROUP) {
        a = fold(a, distance, load_lane(data));
        b = fold(b, distance, load_lane(data + LANE));
        c = fold(c, distance, load_lane(data + 2 * LANE));
        d = fold(d, distance, load_lane(data + 3 * LANE));
    }
    memcpy(lanes, (const __m128i[]){a, b, c, d}, GROUP);
}

/* Like fold_groups(), with a whole group in one vector. */
__attribute__((target("avx512f,vpclmulqdq"))) static void
fold_groups_avx512(__m128i lanes[LANES], __m128i distance, const uint8_t *data, size_t groups)
{
    const __m512i distances = _mm512_broadcast_i32x4(distance);
    __m512i group = _mm512_loadu_si512(lanes);
    for (; groups > 0; groups--, data += GROUP)
        group = _mm512_clmulepi64_epi128(group, distances, 0x00) ^ _mm512_loadu_si512(data) ^
                _mm512_clmulepi64_epi128(group, distances, 0x11);
    _mm512_storeu_si512(lanes, group);
}

/* `size` is a multiple of LANE, and at least a GROUP. */
CARRYLESS static uint32_t update_by_instructions(uint32_t state, const uint8_t *data, size_t size)
{
    /* To move a lane n bits on, multiply its halves by x^(n-32) and x^(n+32). */
    const __m128i by_512_bits = _mm_set_epi64x(0x1C6E41596, 0x154442BD4);
    const __m128i by_128_bits = _mm_set_epi64x(0x0CCAA009E, 0x1751997D0);
    __m128i lanes[LANES];
    memcpy(lanes, data, GROUP);
    lanes[0] = _mm_xor_si128(lanes[0], _mm_cvtsi32_si128((int)state));
    if (cpu_bits & PLEAT_CPU_AVX512)
        fold_groups_avx512(lanes, by_512_bits, data + GROUP, size / GROUP - 1);
    else
        fold_groups(lanes, by_512_bits, data + GROUP, size / GROUP - 1);
    __m128i a = lanes[0];
    for (size_t i = 1; i < LANES; i++)
        a = fold(a, by_128_bits, lanes[i]);
    for (size_t at = size - size % GROUP; at < size; at += LANE)
        a = fold(a, by_128_bits, load_lane(data + at));
    uint8_t rest[LANE];
    _mm_storeu_si128((__m128i *)rest, a);
    return update_by_table(0, rest, LANE);
}
#elif defined(__aarch64__)
/* `size` is a multiple of eight. This is assembly because compilers disagree on how one function
 * asks for the extension's intrinsics. */
static uint32_t update_by_instructions(uint32_t state, const uint8_t *data, size_t size)
{
    for (size_t at = 0; at < size; at += sizeof(uint64_t))
        __asm__(".arch_extension crc\n\tcrc32x %w0, %w0, %x1"
                : "+r"(state)
                : "r"(get64(data + at)));
    return state;
}
#else
#define update_by_instructions update_by_table
#endif

uint32_t crc32_update(uint32_t crc, const uint8_t *data, size_t size)
{
    uint32_t state = ~crc;
    if ((cpu_bits & (PLEAT_CPU_PCLMUL | PLEAT_CPU_ARM_CRC32)) && size >= GROUP) {
        const size_t bulk = size - size % LANE;
        state = update_by_instructions(state, data, bulk);
        data += bulk;
        size -= bulk;
    }
    return ~update_by_table(state, data, size);
}

static uint32_t multiply(uint32_t a, uint32_t b)
{
    uint32_t product = 0;
    for (; a != 0; a <<= 1, b = times_x(b))
        product ^= a & X_TO_THE_0 ? b : 0;
    return product;
}

uint32_t crc32_concatenate(uint32_t first, uint32_t second, uint64_t second_size)
{
    for (uint32_t power = X_TO_THE_8; second_size != 0; second_size >>= 1) {
        if (second_size & 1)
            first = multiply(first, power);
        power = multiply(power, power);
    }
    return first ^ second;
}
