/* Zstandard (RFC 8878) through the stable interface of libzstd. */
#ifndef PLEAT_ZSTD_CODEC_H
#define PLEAT_ZSTD_CODEC_H

#include "pleat_codec.h"

enum { ZSTD_CODEC_MAX_LEVEL = 19 };

/* The values of the encoder's only option. */
typedef enum zstd_window { WINDOW_OF_LEVEL, WINDOW_OF_BLOCK, WINDOW_LONG } zstd_window;

/* What the library allocates for a piece. The workspace stands in for it and is never touched. */
size_t zstd_encoder_memory(int level, size_t raw_size);
pleat_status zstd_encode_piece(pleat_call *call, pleat_piece *piece, const uint8_t *raw,
                               uint8_t *coded, size_t capacity);

size_t zstd_decoder_memory(pleat_task task);
pleat_status zstd_decode(pleat_call *call, pleat_io *io);
pleat_status zstd_decode_piece(pleat_call *call, pleat_piece *piece, const uint8_t *coded,
                               size_t available, uint8_t *raw);
pleat_status zstd_measure_part(pleat_call *call, pleat_part *part, const uint8_t *coded,
                               size_t available);
pleat_status zstd_decode_part(pleat_call *call, pleat_part *part, const uint8_t *coded,
                              uint8_t *raw);

#endif
