/* LZO1X is byte-aligned LZ77. An instruction's first byte tells its form. A match ends with two
 * bits that count up to three literals behind it, and a first byte below 16 means a longer run of
 * literals or a short match, depending on how many literals came just before. */
#include "formats/streams/lzo.h"

/* The first bytes of the forms of match: far (up to 48 KiB back), middle (16 KiB), near (2 KiB). */
enum { FAR_MATCH = 16, MIDDLE_MATCH = 32, NEAR_MATCH = 64 };
enum { FAR_BASE = 16384, NEAR_RANGE = 2048, FIRST_LITERALS_BIAS = 17, MANY_LITERALS = 4 };

typedef struct lzo_block {
    span coded;
    uint8_t *raw;
    size_t size;
    size_t position;
    size_t literals; /* how many were copied last */
    bool is_bad;
} lzo_block;

typedef struct lzo_match {
    size_t length;
    size_t distance; /* 0 for the end of the block */
    size_t literals;
} lzo_match;

static size_t next_byte(lzo_block *block)
{
    span byte;
    if (take_span(&block->coded, 1, &byte))
        return *byte.data;
    block->is_bad = true;
    return 1;
}

/* A field of zero goes on in the next bytes, where each zero adds 255. */
static size_t next_length(lzo_block *block, size_t first, size_t mask)
{
    if ((first & mask) != 0)
        return first & mask;
    size_t length = mask;
    size_t byte;
    while ((byte = next_byte(block)) == 0 && length <= block->size)
        length += UINT8_MAX;
    return length + byte;
}

static void copy_literals(lzo_block *block, size_t count)
{
    span literals;
    block->literals = count;
    if (count > block->size - block->position || !take_span(&block->coded, count, &literals)) {
        block->is_bad = true;
        return;
    }
    put_bytes(block->raw + block->position, literals.data, count);
    block->position += count;
}

static lzo_match next_match(lzo_block *block, size_t first)
{
    if (first >= NEAR_MATCH)
        return (lzo_match){(first >> 5) + 1, (next_byte(block) << 3) + (first >> 2 & 7) + 1,
                           first & 3};
    if (first < FAR_MATCH) {
        const size_t distance = (next_byte(block) << 2) + (first >> 2) + 1;
        return block->literals < MANY_LITERALS ? (lzo_match){2, distance, first & 3}
                                               : (lzo_match){3, distance + NEAR_RANGE, first & 3};
    }
    const size_t length = 2 + next_length(block, first, first >= MIDDLE_MATCH ? 31 : 7);
    const size_t low = next_byte(block);
    const size_t field = next_byte(block) << 6 | low >> 2;
    if (first >= MIDDLE_MATCH)
        return (lzo_match){length, field + 1, low & 3};
    const size_t beyond = (first & 8) << 11 | field;
    return (lzo_match){length, beyond > 0 ? FAR_BASE + beyond : 0, low & 3};
}

static void copy_match(lzo_block *block, lzo_match match)
{
    if (match.distance > block->position || match.length > block->size - block->position) {
        block->is_bad = true;
        return;
    }
    uint8_t *to = block->raw + block->position;
    const uint8_t *from = to - match.distance;
    if (match.distance >= match.length) {
        memcpy(to, from, match.length);
    } else {
        for (size_t i = 0; i < match.length; i++)
            to[i] = from[i];
    }
    block->position += match.length;
    copy_literals(block, match.literals);
}

bool lzo_decode(span coded, uint8_t *raw, size_t size)
{
    lzo_block block = {.coded = coded, .size = size};
    block.raw = raw;
    if (coded.size > 0 && coded.data[0] > FIRST_LITERALS_BIAS)
        copy_literals(&block, next_byte(&block) - FIRST_LITERALS_BIAS);
    while (!block.is_bad) {
        const size_t first = next_byte(&block);
        if (first < FAR_MATCH && block.literals == 0) {
            copy_literals(&block, 3 + next_length(&block, first, FAR_MATCH - 1));
            continue;
        }
        const lzo_match match = next_match(&block, first);
        if (match.distance == 0)
            return !block.is_bad && block.position == size && block.coded.size == 0;
        copy_match(&block, match);
    }
    return false;
}
