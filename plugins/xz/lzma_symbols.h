/* Decodes the literals and matches of one LZMA2 chunk. */
#ifndef PLEAT_XZ_LZMA_SYMBOLS_H
#define PLEAT_XZ_LZMA_SYMBOLS_H

#include "plugins/xz/lzma_model.h"

enum {
    LZMA_INPUT_PADDING = 64, /* a symbol has at most 48 bits, and none takes more than a byte */
    LZMA_COPY_STEP = 16      /* a copy may spoil this many bytes after its end, within its chunk */
};

/* The output, which is also the dictionary. A chunk always lies in one stretch. In a stream's
 * window, one that would not fit at the end starts a new lap at bytes[0]. */
typedef struct lzma_window {
    uint8_t *bytes;
    size_t size;     /* of this lap so far */
    size_t last_lap; /* its size: 0, or at least `reach` and LZMA_COPY_STEP more */
    size_t reach;    /* the largest distance allowed */
    size_t origin;   /* how much output came before bytes[0]; only the low bits count */
} lzma_window;

/* Appends raw_size bytes, or as many as come before a fault. Returns whether the chunk is sound.
 * LZMA_INPUT_PADDING more bytes must be readable after `coded`. */
bool lzma_decode_symbols(lzma_model *model, const uint8_t *coded, size_t coded_size,
                         lzma_window *window, size_t raw_size);

#endif
