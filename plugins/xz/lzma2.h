/* LZMA2: a run of chunks, each stored or coded with LZMA, and each saying what it resets.
 *
 * This decoder is pleat's own. It is faster than liblzma's, and where the whole output has a place
 * it uses that as its dictionary, so that nothing is copied. */
#ifndef PLEAT_XZ_LZMA2_H
#define PLEAT_XZ_LZMA2_H

#include "plugins/xz/lzma_symbols.h"

enum { LZMA2_END = 0 }; /* the control byte that ends the chunks */
enum { LZMA2_MAX_CODED = 64 << 10, LZMA2_MAX_RAW = 2 << 20 };

/* The byte that gives the dictionary's size (.xz specification, 5.3.1) is at most this. */
enum { LZMA2_MAX_DICTIONARY_CODE = 40 };

static inline uint32_t lzma2_dictionary_size(unsigned code)
{
    return code == LZMA2_MAX_DICTIONARY_CODE ? UINT32_MAX : (2U | (code & 1U)) << (code / 2 + 11);
}

/* In rising order, each including those before it. */
typedef enum lzma2_reset { RESET_NONE, RESET_STATE, RESET_PROPERTIES, RESET_ALL } lzma2_reset;

typedef struct lzma2_chunk {
    size_t header_size;
    size_t coded_size; /* after the header */
    size_t raw_size;
    lzma2_reset reset; /* a stored chunk has RESET_NONE or RESET_ALL */
    uint8_t properties;
    bool is_stored;
} lzma2_chunk;

typedef struct lzma2_decoder {
    lzma_window window;
    bool has_dictionary;
    bool has_properties;
    lzma_model model;
    uint8_t padded[LZMA2_MAX_CODED + LZMA_INPUT_PADDING];
} lzma2_decoder;

void lzma2_start(lzma2_decoder *self, uint8_t *output, size_t reach);

size_t lzma2_header_size(uint8_t control);

/* Returns false if the bytes hold no whole header of a chunk, as at LZMA2_END. */
bool lzma2_read_header(const uint8_t *coded, size_t available, lzma2_chunk *chunk);

/* Appends the chunk to the window, which must have room, and returns whether it is sound. If it is
 * damaged or longer than `available`, the window still gets what comes before the fault. */
bool lzma2_decode_chunk(lzma2_decoder *self, const lzma2_chunk *chunk, const uint8_t *coded,
                        size_t available);

/* Decodes chunks that hold exactly raw_size bytes, and advances *at past them. The first must reset
 * everything, so nothing before it can matter. */
bool lzma2_decode_all(lzma2_decoder *self, const uint8_t *coded, size_t available, size_t *at,
                      size_t raw_size);

#endif
