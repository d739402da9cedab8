/* The Huffman codes of a JPEG file (T.81, Annex C), as tables for reading and for writing.
 *
 * A symbol has a run of zeros in its high four bits and a category in its low four: the number of
 * bits that follow the code and give the value. Where a table gives a symbol several codes, only
 * the first is read, since only that one would be written again. */
#ifndef PLEAT_JPEG_HUFFMAN_CODES_H
#define PLEAT_JPEG_HUFFMAN_CODES_H

#include "plugins/jpeg/syntax/image.h"

enum {
    CATEGORY_BITS = 4,
    LONGEST_RUN = 15,   /* with category 0 it is ZRL, which stands for 16 zeros (F.1.2.2.1) */
    INVALID_RUN = 255,  /* with category 0: these bits begin no code */
    SYMBOL_ZRL = LONGEST_RUN << CATEGORY_BITS,
    SYMBOLS = 256,
    QUICK_BITS = 11
};

typedef struct read_symbol {
    uint8_t total_length; /* of the code and the value */
    uint8_t length;
    uint8_t run;
    uint8_t category;
} read_symbol;

typedef struct reading_code {
    read_symbol quick[1 << QUICK_BITS]; /* by the next bits; of length 0 if the code is longer */
    /* For each length: where its codes end, as 16 bits, and what turns one into an index. */
    uint32_t limits[MAX_CODE_LENGTH + 1];
    uint32_t offsets[MAX_CODE_LENGTH + 1];
    read_symbol in_order[SYMBOLS];
} reading_code;

/* A codeword that has room for the value's bits below it. Both are 0 if the symbol has no code. */
typedef struct written_symbol {
    uint32_t bits;
    uint32_t total_length;
} written_symbol;

/* A false payload can give a value of category 16, so there is one entry to spare. */
typedef struct writing_code {
    written_symbol symbols[SYMBOLS + 1];
} writing_code;

void build_reading_code(reading_code *code, const uint8_t *table);
void build_writing_code(writing_code *code, const uint8_t *table);

/* Finds a code of over QUICK_BITS bits at the top of `next`, which holds 16. */
read_symbol find_long_code(const reading_code *code, uint32_t next);

#endif
