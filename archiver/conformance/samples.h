/* The data that a codec is tried on. A kind and a size always give the same bytes. */
#ifndef PLEAT_CONFORMANCE_SAMPLES_H
#define PLEAT_CONFORMANCE_SAMPLES_H

#include <stddef.h>
#include <stdint.h>

typedef enum sample_kind {
    SAMPLE_TEXT,
    SAMPLE_NOISE,
    SAMPLE_ZEROS,
    SAMPLE_ONES,
    SAMPLE_RUNS,
    SAMPLE_COUNTING,
    SAMPLE_TWO_SYMBOLS,
    SAMPLE_FAR_COPIES,
    SAMPLE_BRANCHES,
    SAMPLE_KINDS
} sample_kind;

const char *sample_name(sample_kind kind);
void sample_fill(sample_kind kind, uint8_t *data, size_t size);

/* The next of a fixed series of numbers below `limit`. */
size_t sample_random(uint64_t *state, size_t limit);

#endif
