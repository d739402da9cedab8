/* Converts between the interleaved samples of a file and an array of integers for each channel. */
#ifndef PLEAT_FLAC_PCM_H
#define PLEAT_FLAC_PCM_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { PCM_MAX_WIDTH = 4 };

typedef struct pcm_format {
    unsigned channels;
    unsigned width; /* the bytes in a sample */
    bool is_big_endian;
    bool is_unsigned;
    unsigned unused_bits; /* low bits that are 0 in every sample, and are left out of its integer */
} pcm_format;

/* Whether FLAC can hold such samples. The other functions need that. */
bool pcm_is_valid(const pcm_format *format);

/* The bytes from a sample to the next one of its channel. */
static inline size_t pcm_stride(const pcm_format *format)
{
    return (size_t)format->channels * format->width;
}

/* The bits in each integer. */
static inline unsigned pcm_depth(const pcm_format *format)
{
    return 8 * format->width - format->unused_bits;
}

/* Returns the highest unused_bits that suits `count` samples of every channel. */
unsigned pcm_count_unused_bits(const pcm_format *format, const uint8_t *bytes, size_t count);

/* Reads `count` samples of the channel whose first sample is at `bytes`. */
void pcm_load(const pcm_format *format, const uint8_t *bytes, size_t count, int32_t *samples);

/* Writes `count` samples of one channel. Returns false if one of them is too large for the depth.
 */
bool pcm_store(const pcm_format *format, const int32_t *samples, size_t count, uint8_t *bytes);

#endif
