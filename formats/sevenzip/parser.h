/* What a 7z header adds to a field_reader: its numbers, property IDs and bit vectors, and a reason
 * for the first fault. A caller need only check for one before it uses memory or an index. */
#ifndef PLEAT_FORMATS_SEVENZIP_PARSER_H
#define PLEAT_FORMATS_SEVENZIP_PARSER_H

#include "formats/base/field_reader.h"
#include "formats/sevenzip/index.h"

typedef struct sevenzip_parser {
    field_reader fields;
    arena *pool;
    uint64_t memory_left; /* for the pool */
    bool has_reason;      /* `why` is filled in; running out of bytes alone does not do that */
    failure *why;
} sevenzip_parser;

/* Both return false, and keep the reason for an earlier fault. */
bool parser_reject(sevenzip_parser *self, const char *fault);
bool parser_lacks(sevenzip_parser *self, const char *feature);

/* A number of variable length, below 2^63. */
uint64_t parser_number(sevenzip_parser *self);
/* The number of things that follow, of which each takes at least a byte. */
size_t parser_count(sevenzip_parser *self);
/* Consumes the next ID only if it is this one. */
bool parser_accept(sevenzip_parser *self, sevenzip_property id);
bool parser_expect(sevenzip_parser *self, sevenzip_property id);
/* Passes over a list of properties, each of which has a size, and over its end. */
bool parser_skip_to_end(sevenzip_parser *self);
/* The byte which says that data follows in place, and not in a stream of its own. */
bool parser_expect_inline(sevenzip_parser *self);

/* Zeroed memory, or NULL after any fault. */
void *parser_allocate(sevenzip_parser *self, uint64_t count, size_t size);

typedef struct bit_vector {
    span bytes; /* bits beyond them are `beyond` */
    bool beyond;
} bit_vector;

/* A byte that says whether all bits are set, and the bits themselves if it is zero. */
bit_vector parser_bits_or_all(sevenzip_parser *self, size_t count);

static inline bool bit_is_set(bit_vector bits, size_t index)
{
    return index / 8 < bits.bytes.size ? (bits.bytes.data[index / 8] & 0x80 >> index % 8) != 0
                                       : bits.beyond;
}

#endif
