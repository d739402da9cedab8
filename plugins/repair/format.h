/* The bitstream, which docs/bitstreams/repair.md describes in full.
 *
 * The grammar is sent as the text that it spells. A rule is defined in place where it first occurs,
 * and named from then on, so rules need no table and a cycle cannot even be written down. A name
 * has three parts. The first byte is coded in the context of the byte before it, which recovers
 * much of what a grammar loses at the seams between phrases. The tier says roughly how often the
 * rule is used. The last part picks from the list of rules with that first byte and tier, which are
 * all about equally likely. So the Huffman codes stay small however large the grammar grows. */
#ifndef PLEAT_REPAIR_FORMAT_H
#define PLEAT_REPAIR_FORMAT_H

#include <stddef.h>
#include <stdint.h>

enum {
    REPAIR_VERSION = 1,
    VERSION_BITS = 8,
    BLOCK_SIZE_BITS = 27, /* a block has at most 2^27 bytes */
    BYTE_VALUES = 256,
    SEGMENT_TOKENS = 1 << 16, /* each segment has its own codes */
    MAX_CODE_LENGTH = 14,
    TIERS = 12,
    TIER_ONCE = 0, /* named once, and then taken off its list */
};

/* What a token is. A name and a definition have one kind for each tier. */
enum { KIND_BYTE, KIND_NAME, KIND_DEFINITION = KIND_NAME + TIERS, KINDS = KIND_DEFINITION + TIERS };

/* A definition has at least MIN_PARTS parts. The first few counts have a symbol each, and each
 * later symbol has one more extra bit than the one before. */
enum { MIN_PARTS = 2, PLAIN_PARTS = 6, PARTS_SYMBOLS = PLAIN_PARTS + BLOCK_SIZE_BITS };

/* The questions that a token answers. Each has a family of codes, chosen by a context. */
typedef enum family {
    FAMILY_FIRST,        /* the first byte, by the byte before */
    FAMILY_KIND,         /* by the first byte */
    FAMILY_OPENING_KIND, /* the same, for the first part of a definition */
    FAMILY_PARTS,        /* by tier */
    FAMILIES
} family;

static inline unsigned family_symbols(family which)
{
    if (which == FAMILY_FIRST)
        return BYTE_VALUES;
    return which == FAMILY_PARTS ? PARTS_SYMBOLS : KINDS;
}

static inline unsigned family_contexts(family which)
{
    return which == FAMILY_PARTS ? TIERS : BYTE_VALUES;
}

/* The most rules that a block may define. This bounds the decoder's memory. */
static inline uint32_t max_definitions(size_t raw_size)
{
    return (uint32_t)(raw_size / 8 + BYTE_VALUES);
}

static inline unsigned bit_width(uint32_t value)
{
    return 63 - (unsigned)__builtin_clzll((uint64_t)value << 1 | 1);
}

#endif
