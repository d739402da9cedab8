#include "archiver/containers/pleat/dedup/sketch.h"

/* Each step shifts the hash by two bits, so a byte has left all 64 of them after 32 steps. */
enum { HASH_SHIFT = 2, HASH_WINDOW = 64 / HASH_SHIFT, ZERO_BITS = 12 };

/* What repeats within a segment, such as a run of one byte, counts once. */
static void add_fingerprint(sketch *result, uint64_t hash)
{
    const uint32_t fingerprint = (uint32_t)(hash * UINT64_C(0x9E3779B97F4A7C15) >> 32);
    for (uint32_t i = 0; i < result->count; i++) {
        if (result->fingerprints[i] == fingerprint)
            return;
    }
    result->fingerprints[result->count++] = fingerprint;
}

void sketch_segment(const chunker *hashes, span segment, sketch *result)
{
    uint64_t hash = 0;
    size_t next_sample = HASH_WINDOW;
    result->count = 0;
    for (size_t i = 0; i < segment.size; i++) {
        hash = (hash << HASH_SHIFT) + hashes->gear[segment.data[i]];
        if (hash >> (64 - ZERO_BITS) != 0 || i < next_sample)
            continue;
        add_fingerprint(result, hash);
        if (result->count == SKETCH_MAX_FINGERPRINTS)
            return;
        next_sample = i + HASH_WINDOW;
    }
}
