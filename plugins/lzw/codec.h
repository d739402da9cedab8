/* The two directions of the `lzw` codec. */
#ifndef PLEAT_LZW_CODEC_H
#define PLEAT_LZW_CODEC_H

#include "pleat_codec.h"

typedef enum lzw_option { LZW_OPTION_BITS, LZW_OPTION_FULL } lzw_option;

/* What happens to a full dictionary. */
typedef enum lzw_policy { LZW_RESET, LZW_ADAPTIVE, LZW_FREEZE, LZW_LRU } lzw_policy;

size_t lzw_encoder_size(const pleat_call *call, size_t raw_size);
pleat_status lzw_encode_block(pleat_call *call, const uint8_t *raw, size_t raw_size, uint8_t *coded,
                              size_t capacity, size_t *coded_size);
pleat_status lzw_encode_piece(pleat_call *call, pleat_piece *piece, const uint8_t *raw,
                              uint8_t *coded, size_t capacity);

size_t lzw_block_decoder_size(size_t raw_size);
pleat_status lzw_decode_block(pleat_call *call, const uint8_t *coded, size_t coded_size,
                              uint8_t *raw, size_t raw_size);

size_t lzw_stream_decoder_size(void);
pleat_status lzw_decode_stream(pleat_call *call, pleat_io *io);

#endif
