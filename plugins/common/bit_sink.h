/* Packs bits from the top of each byte down, the opposite of bit_writer.h. */
#ifndef PLEAT_COMMON_BIT_SINK_H
#define PLEAT_COMMON_BIT_SINK_H

#include "plugins/common/bytes.h"
#include "plugins/common/compiler.h"

typedef struct bit_sink {
    uint64_t bits;
    unsigned count;  /* the low bits of `bits` that do not fill a byte yet */
    bool overflowed; /* some output did not fit, and was dropped */
    uint8_t *next;
    uint8_t *end;
} bit_sink;

/* Writes from 1 to 56 bits; `value` has none above them. */
static ALWAYS_INLINE void put_bits(bit_sink *sink, uint64_t value, unsigned count)
{
    sink->bits = sink->bits << count | value;
    sink->count += count;
    if (LIKELY(sink->end - sink->next >= 8)) {
        store_be64(sink->next, sink->bits << (64 - sink->count));
        sink->next += sink->count / 8;
        sink->count %= 8;
        return;
    }
    while (sink->count >= 8) {
        sink->count -= 8;
        if (sink->next < sink->end)
            *sink->next++ = (uint8_t)(sink->bits >> sink->count);
        else
            sink->overflowed = true;
    }
}

#endif
