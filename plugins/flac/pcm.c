#include "plugins/flac/pcm.h"

#include "plugins/common/bytes.h"
#include "plugins/common/compiler.h"
#include "plugins/flac/format.h"

bool pcm_is_valid(const pcm_format *format)
{
    return format->channels >= 1 && format->channels <= MAX_CHANNELS && format->width >= 1 &&
           format->width <= PCM_MAX_WIDTH && format->unused_bits <= 8 * format->width - MIN_DEPTH;
}

/* Returns a sample in the top bits of a word, where its sign is the word's. */
static ALWAYS_INLINE uint32_t load_word(const uint8_t *bytes, unsigned width, bool is_big_endian)
{
    const uint32_t packed = width == 1   ? bytes[0]
                            : width == 2 ? load_le16(bytes)
                            : width == 3 ? load_le16(bytes) | (uint32_t)bytes[2] << 16
                                         : load_le32(bytes);
    return is_big_endian ? __builtin_bswap32(packed) : packed << (32 - 8 * width);
}

static ALWAYS_INLINE void store_word(uint8_t *bytes, uint32_t word, unsigned width,
                                     bool is_big_endian)
{
    uint8_t packed[PCM_MAX_WIDTH];
    store_le32(packed, is_big_endian ? __builtin_bswap32(word) : word >> (32 - 8 * width));
    memcpy(bytes, packed, width);
}

/* What turns an unsigned word into a signed one, and back. */
static uint32_t sign_flip(const pcm_format *format)
{
    return (uint32_t)format->is_unsigned << 31;
}

/* Calls loop(..., width, is_big_endian) with constants, so that each format gets its own loop. */
#define FOR_ORDER(format, loop, ...)                                                               \
    ((format)->is_big_endian ? loop(__VA_ARGS__, true) : loop(__VA_ARGS__, false))
#define FOR_FORMAT(format, loop, ...)                                                              \
    ((format)->width == 1   ? loop(__VA_ARGS__, 1, false)                                          \
     : (format)->width == 2 ? FOR_ORDER(format, loop, __VA_ARGS__, 2)                              \
     : (format)->width == 3 ? FOR_ORDER(format, loop, __VA_ARGS__, 3)                              \
                            : FOR_ORDER(format, loop, __VA_ARGS__, 4))

/* Returns the words' bits ORed together. It stops once the lowest bit has been seen. */
static ALWAYS_INLINE uint32_t used_bits(const uint8_t *bytes, size_t count, unsigned width,
                                        bool is_big_endian)
{
    const uint32_t lowest = 1U << (32 - 8 * width);
    uint32_t used = 0;
    for (size_t i = 0; i < count && (used & lowest) == 0; i++)
        used |= load_word(bytes + i * width, width, is_big_endian);
    return used;
}

unsigned pcm_count_unused_bits(const pcm_format *format, const uint8_t *bytes, size_t count)
{
    const uint32_t used = FOR_FORMAT(format, used_bits, bytes, count * format->channels);
    return (unsigned)__builtin_ctz(used | 1U << (32 - MIN_DEPTH)) - (32 - 8 * format->width);
}

static ALWAYS_INLINE void load(const pcm_format *format, const uint8_t *bytes, size_t count,
                               int32_t *samples, unsigned width, bool is_big_endian)
{
    const size_t stride = pcm_stride(format);
    const unsigned shift = 32 - pcm_depth(format);
    const uint32_t flip = sign_flip(format);
    for (size_t i = 0; i < count; i++)
        samples[i] = (int32_t)(load_word(bytes + i * stride, width, is_big_endian) ^ flip) >> shift;
}

void pcm_load(const pcm_format *format, const uint8_t *bytes, size_t count, int32_t *samples)
{
    FOR_FORMAT(format, load, format, bytes, count, samples);
}

static ALWAYS_INLINE void store(const pcm_format *format, const int32_t *samples, size_t count,
                                uint8_t *bytes, unsigned width, bool is_big_endian)
{
    const size_t stride = pcm_stride(format);
    const unsigned shift = 32 - pcm_depth(format);
    const uint32_t flip = sign_flip(format);
    for (size_t i = 0; i < count; i++)
        store_word(bytes + i * stride, (uint32_t)samples[i] << shift ^ flip, width, is_big_endian);
}

bool pcm_store(const pcm_format *format, const int32_t *samples, size_t count, uint8_t *bytes)
{
    FOR_FORMAT(format, store, format, samples, count, bytes);
    uint32_t magnitudes = 0;
    for (size_t i = 0; i < count; i++)
        magnitudes |= (uint32_t)(samples[i] ^ samples[i] >> 31);
    return bit_length(magnitudes) < pcm_depth(format);
}
