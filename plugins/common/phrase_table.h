/* The dictionary of an LZ78 or LZW decoder.
 *
 * A phrase is cut into chunks of eight bytes, counted from its start. Its entry holds the last
 * chunk, which may be short, and the code of the phrase that is all the chunks before. Most phrases
 * are thus one load and one store, a long one costs a step for eight bytes, and no earlier output
 * has to be kept. */
#ifndef PLEAT_COMMON_PHRASE_TABLE_H
#define PLEAT_COMMON_PHRASE_TABLE_H

#include "plugins/common/bytes.h"
#include "plugins/common/compiler.h"

enum { PHRASE_CHUNK = 8 };

/* All zeros is the empty phrase. */
typedef struct phrase {
    uint64_t tail; /* the last chunk, first byte lowest, padded with zeros */
    uint32_t length;
    uint32_t head; /* the code of the rest, if there is more than one chunk */
} phrase;

/* The phrase with this entry and code, and one byte more. */
static ALWAYS_INLINE phrase phrase_extended(phrase parent, uint32_t code, uint8_t byte)
{
    const unsigned used = parent.length % PHRASE_CHUNK;
    const uint64_t keep = -(uint64_t)(used != 0); /* a mask, since a branch would be a coin toss */
    return (phrase){.tail = (parent.tail & keep) | (uint64_t)byte << (8 * used),
                    .length = parent.length + 1,
                    .head = (uint32_t)((parent.head & keep) | (code & ~keep))};
}

/* Writes a phrase that is not empty and returns its first byte. `room` is at least its length, and
 * whatever follows the phrase within that room may be overwritten. */
static ALWAYS_INLINE uint8_t phrase_write(const phrase *table, phrase text, uint8_t *out,
                                          size_t room)
{
    if (LIKELY(text.length <= PHRASE_CHUNK && room >= PHRASE_CHUNK)) {
        store_le64(out, text.tail);
        return (uint8_t)text.tail;
    }
    size_t at = (text.length - 1) & ~(size_t)(PHRASE_CHUNK - 1);
    if (LIKELY(room - at >= PHRASE_CHUNK)) {
        store_le64(out + at, text.tail);
    } else {
        for (size_t i = 0; at + i < text.length; i++)
            out[at + i] = (uint8_t)(text.tail >> (8 * i));
    }
    while (at > 0) {
        at -= PHRASE_CHUNK;
        text = table[text.head];
        store_le64(out + at, text.tail);
    }
    return (uint8_t)text.tail;
}

#endif
