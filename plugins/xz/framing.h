/* An xz stream of one block, from independent pieces. Sections are those of the .xz format 1.1.0.
 *
 * A block's data is a run of LZMA2 chunks, and any chunk may reset the dictionary and the coder.
 * A piece is a run that begins with such a reset. The first piece also holds the headers of the
 * stream and the block. The trailer needs only the total sizes and a CRC-32, which follows from
 * those of the pieces, so join() can write it.
 *
 * A later piece is decoded without sight of the header, so it could reach further back than the
 * declared dictionary unnoticed. join() rules that out: no piece may exceed the dictionary. */
#ifndef PLEAT_XZ_FRAMING_H
#define PLEAT_XZ_FRAMING_H

#include "plugins/xz/lzma2.h"

enum { XZ_HEADERS_SIZE = 24, XZ_MAX_TRAILER_SIZE = 44 };

/* A piece's note: the dictionary size that it declares, if it is the first, and its CRC-32. */
enum { XZ_NOTE_DICTIONARY, XZ_NOTE_CRC };

/* Declares a dictionary of at least the given size. Returns the size declared. */
uint64_t xz_write_headers(uint8_t headers[XZ_HEADERS_SIZE], size_t dictionary_size);

/* Returns the declared dictionary size, or 0 for any headers but those of xz_write_headers(). */
uint64_t xz_read_headers(const uint8_t headers[XZ_HEADERS_SIZE]);

/* Ends a stream that is coded_size bytes long so far, headers included. Returns the length. */
size_t xz_write_trailer(uint8_t trailer[XZ_MAX_TRAILER_SIZE], uint64_t coded_size,
                        uint64_t raw_size, uint32_t crc);

pleat_status xz_join(pleat_call *call, const pleat_piece *piece, pleat_joint *joint);

#endif
