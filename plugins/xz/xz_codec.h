/* The xz and LZMA methods. liblzma encodes, and decodes all but LZMA2, which is lzma2.h's job. */
#ifndef PLEAT_XZ_CODEC_H
#define PLEAT_XZ_CODEC_H

#include "pleat_codec.h"

enum { XZ_MAX_LEVEL = 9 };
enum { XZ_OPTION_DICTIONARY };

extern const uint32_t xz_piece_sizes[XZ_MAX_LEVEL];

size_t xz_encoder_memory(const pleat_call *call, size_t raw_size);
pleat_status xz_encode_piece(pleat_call *call, pleat_piece *piece, const uint8_t *raw,
                             uint8_t *coded, size_t capacity);

pleat_status xz_decode_piece(pleat_call *call, pleat_piece *piece, const uint8_t *coded,
                             size_t available, uint8_t *raw);

enum { XZ_STREAM_DECODER_MEMORY = 256 << 10 };

pleat_status xz_decode(pleat_call *call, pleat_io *io);
/* A part is a block whose header gives both of its sizes. Its context is the kind of check. */
pleat_status xz_measure_part(pleat_call *call, pleat_part *part, const uint8_t *coded,
                             size_t available);
pleat_status xz_decode_part(pleat_call *call, pleat_part *part, const uint8_t *coded, uint8_t *raw);

pleat_status xz_decode_lzma(pleat_call *call, pleat_io *io);
/* The payload is the byte that gives the dictionary's size, and then LZMA2 chunks. */
pleat_status xz_decode_lzma2(pleat_call *call, pleat_io *io);

#endif
