#include "archiver/containers/pleat/dedup/chunker.h"

#include "formats/base/buffer.h"

/* A cut comes where this many of the hash's top bits are zero: seldom before the usual length, and
 * soon after it. */
enum { STRICT_BITS = 18, LENIENT_BITS = 14 };

/* The table is the output of SplitMix64 from a seed of zero. */
void chunker_start(chunker *self)
{
    for (uint64_t i = 0; i < COUNT_OF(self->gear); i++) {
        uint64_t mixed = (i + 1) * UINT64_C(0x9E3779B97F4A7C15);
        mixed = (mixed ^ mixed >> 30) * UINT64_C(0xBF58476D1CE4E5B9);
        mixed = (mixed ^ mixed >> 27) * UINT64_C(0x94D049BB133111EB);
        self->gear[i] = mixed ^ mixed >> 31;
    }
}

/* Moves `at` to just after the next cut, or to `end` if there is none. */
static bool find_cut(const chunker *self, const uint8_t *data, size_t *at, size_t end,
                     unsigned bits, uint64_t *state)
{
    const uint64_t limit = UINT64_C(1) << (64 - bits);
    uint64_t hash = *state;
    for (size_t i = *at; i < end; i++) {
        hash = 2 * hash + self->gear[data[i]];
        if (hash < limit) {
            *at = i + 1;
            return true;
        }
    }
    *state = hash;
    *at = end;
    return false;
}

size_t chunker_cut(const chunker *self, span data)
{
    size_t at = min_size(data.size, CHUNK_MIN);
    uint64_t hash = 0;
    if (!find_cut(self, data.data, &at, min_size(data.size, CHUNK_USUAL), STRICT_BITS, &hash))
        find_cut(self, data.data, &at, min_size(data.size, CHUNK_MAX), LENIENT_BITS, &hash);
    return at;
}
