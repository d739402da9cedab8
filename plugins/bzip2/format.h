/* The bzip2 format, which is method 12 of APPNOTE 4.4.5. It has no specification but the program
 * of that name. Bits are packed from the top of each byte down.
 *
 *     stream:  "BZh", a level from '1' to '9', blocks, END_MAGIC, the CRCs folded, zeros to a byte
 *     block:   BLOCK_MAGIC, CRC, a "randomised" bit, origin, the bytes in use, the numbers
 *              of tables and of selectors, selectors, code lengths, symbols
 *
 * A block passes through these steps, a file each:
 *
 *     byte_runs.c   runs of four or more bytes are shortened
 *     common/bwt.h  the Burrows-Wheeler transform
 *     symbols.c     move-to-front (common/move_to_front.h), and zeros in Wheeler's code
 *     tables.c      up to six Huffman codes, one selected for each group of 50 symbols */
#ifndef PLEAT_BZIP2_FORMAT_H
#define PLEAT_BZIP2_FORMAT_H

#include <stdint.h>

#define BLOCK_MAGIC UINT64_C(0x314159265359)
#define END_MAGIC UINT64_C(0x177245385090)

enum {
    STREAM_MAGIC = 'B' << 16 | 'Z' << 8 | 'h',
    STREAM_MAGIC_BITS = 24,
    MAGIC_BITS = 48,
    CRC_BITS = 32,
    ORIGIN_BITS = 24,
    TABLE_COUNT_BITS = 3,
    SELECTOR_COUNT_BITS = 15,
    FIRST_LENGTH_BITS = 5,
    /* The bytes in use are a bit for each range of 16, then 16 bits for each range that has any. */
    BYTE_RANGE = 16,

    MIN_LEVEL = 1,
    MAX_LEVEL = 9,
    /* A block holds this many bytes for each level, counted after its runs are shortened. */
    BYTES_PER_LEVEL = 100000,
    MAX_BLOCK_SIZE = MAX_LEVEL * BYTES_PER_LEVEL,

    MIN_TABLES = 2,
    MAX_TABLES = 6,
    GROUP_SIZE = 50,
    /* The field can say more, but several readers refuse that, and no block can use them. */
    MAX_SELECTORS = 2 + MAX_BLOCK_SIZE / GROUP_SIZE,
    MAX_CODE_LENGTH = 20,
    MAX_ALPHABET = 258,
};

/* The CRC of a stream, from that of its blocks so far and that of `blocks` more. */
static inline uint32_t fold_crc(uint32_t so_far, uint32_t more, uint64_t blocks)
{
    return (so_far << blocks % CRC_BITS | so_far >> -blocks % CRC_BITS) ^ more;
}

#endif
