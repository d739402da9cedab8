/* The fields that a 7z header is made of. The first fault sticks, and from then on every field
 * reads as zero, so that a caller need only check before it uses memory or an index. */
#ifndef PLEAT_FORMATS_SEVENZIP_PARSER_H
#define PLEAT_FORMATS_SEVENZIP_PARSER_H

#include "formats/sevenzip/index.h"

typedef struct sevenzip_parser {
    span rest;
    arena *pool;
    uint64_t memory_left; /* for the pool */
    bool has_failed;
    failure *why;
} sevenzip_parser;

/* Both return false. */
bool parser_reject(sevenzip_parser *self, const char *fault);
bool parser_lacks(sevenzip_parser *self, const char *feature);

span parser_bytes(sevenzip_parser *self, uint64_t size);
uint8_t parser_byte(sevenzip_parser *self);
/* A little-endian field of at most 8 bytes. */
uint64_t parser_fixed(sevenzip_parser *self, unsigned size);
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

bit_vector parser_bits(sevenzip_parser *self, size_t count);
/* The same, unless a first byte says that all are set. */
bit_vector parser_bits_or_all(sevenzip_parser *self, size_t count);

static inline bool bit_is_set(bit_vector bits, size_t index)
{
    return index / 8 < bits.bytes.size ? (bits.bytes.data[index / 8] & 0x80 >> index % 8) != 0
                                       : bits.beyond;
}

#endif
