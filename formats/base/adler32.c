#include "formats/base/adler32.h"

#include "formats/base/buffer.h"

/* The sums cannot overflow within one run. */
enum { MODULUS = 65521, RUN = 5552 };

uint32_t adler32_of(span bytes)
{
    uint32_t low = 1;
    uint32_t high = 0;
    for (span run; bytes.size > 0 && take_span(&bytes, min_size(bytes.size, RUN), &run);) {
        for (size_t i = 0; i < run.size; i++)
            high += low += run.data[i];
        low %= MODULUS;
        high %= MODULUS;
    }
    return high << 16 | low;
}
