/* Bytes on their way to or from the sort, and a way to look at a sample of them. */
#ifndef PLEAT_BWT_V2_TEXT_H
#define PLEAT_BWT_V2_TEXT_H

#include "plugins/common/bytes.h"
#include "plugins/common/scramble.h"

typedef struct text {
    const uint8_t *bytes;
    size_t size;
} text;

/* The sample is the first SAMPLE_SIZE bytes of every SAMPLE_PITCH. The pitch is odd, so that it
 * does not keep step with records or pages. */
enum { SAMPLE_SIZE = 256, SAMPLE_PITCH = 8191 };

/* Adds the sample's bytes to counts[0..256). */
static inline void count_sampled_bytes(text whole, uint32_t *counts)
{
    for (size_t start = 0; start + SAMPLE_SIZE <= whole.size; start += SAMPLE_PITCH) {
        for (size_t at = start; at < start + SAMPLE_SIZE; at++)
            counts[whole.bytes[at]]++;
    }
}

#endif
