/* A plain block of an xz stream has no filter before LZMA2, and a CRC or no check. Nearly all are
 * plain. They go through pleat's own LZMA2 decoder, and the others through liblzma. */
#ifndef PLEAT_XZ_PLAIN_BLOCK_H
#define PLEAT_XZ_PLAIN_BLOCK_H

#include "plugins/xz/lzma2_stream.h"

#include <lzma.h>

/* A block counts as not plain where only liblzma's slightly smaller window fits into the limit. */
bool xz_block_is_plain(const lzma_block *block, uint64_t memory_limit);

/* Decodes a whole block whose header gives both sizes. `coded` begins with that header. */
bool xz_decode_plain_block(lzma2_decoder *decoder, const lzma_block *block, const uint8_t *coded,
                           uint8_t *raw);

/* Reads and writes what follows the header. Afterwards `block` has both of its sizes. */
pleat_status xz_read_plain_block(pleat_call *call, lzma2_stream *chunks, lzma_block *block,
                                 payload *in);

#endif
