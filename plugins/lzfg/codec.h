/* The two directions of the `lzfg` codec. */
#ifndef PLEAT_LZFG_CODEC_H
#define PLEAT_LZFG_CODEC_H

#include "pleat_codec.h"

size_t lzfg_encoder_size(size_t raw_size);
pleat_status lzfg_encode(pleat_call *call, const uint8_t *raw, size_t raw_size, uint8_t *coded,
                         size_t capacity, size_t *coded_size);

size_t lzfg_decoder_size(size_t raw_size);
pleat_status lzfg_decode(pleat_call *call, const uint8_t *coded, size_t coded_size, uint8_t *raw,
                         size_t raw_size);

#endif
