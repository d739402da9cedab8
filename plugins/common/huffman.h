/* Length-limited Huffman codes in canonical form, for alphabets of any size. */
#ifndef PLEAT_COMMON_HUFFMAN_H
#define PLEAT_COMMON_HUFFMAN_H

#include <stddef.h>
#include <stdint.h>

enum { HUFFMAN_MAX_LENGTH = 28 };

/* How many uint64_t of scratch memory huffman_lengths() needs. */
#define HUFFMAN_SCRATCH_WORDS(symbols) (2 * (size_t)(symbols) + 2)

/* Gives each symbol a code length of at most max_length, and 0 where its count is 0. A lone symbol
 * gets length 1; two or more get a complete code. The counts must add up to less than 2^32, and at
 * most 2^max_length of them may be above 0. */
void huffman_lengths(const uint32_t *counts, size_t symbols, unsigned max_length, uint8_t *lengths,
                     uint64_t *scratch);

/* Canonical codes for a stream that is packed from the most significant bit down. */
void huffman_codes_msb(const uint8_t *lengths, size_t symbols, uint32_t *codes);

/* Canonical codes with their bits reversed, for a stream packed from the least significant bit. */
void huffman_codes_lsb(const uint8_t *lengths, size_t symbols, uint32_t *codes);

/* The low `length` bits of `code`, last bit first. */
static inline uint32_t huffman_reverse(uint32_t code, unsigned length)
{
    code = __builtin_bswap32(code);
    code = (code & 0x0F0F0F0FU) << 4 | (code >> 4 & 0x0F0F0F0FU);
    code = (code & 0x33333333U) << 2 | (code >> 2 & 0x33333333U);
    code = (code & 0x55555555U) << 1 | (code >> 1 & 0x55555555U);
    return (uint32_t)((uint64_t)code >> (32 - length));
}

#endif
