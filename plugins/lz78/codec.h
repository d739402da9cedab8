/* The two directions of the `lz78` codec. */
#ifndef PLEAT_LZ78_CODEC_H
#define PLEAT_LZ78_CODEC_H

#include "pleat_codec.h"

typedef enum lz78_option { LZ78_OPTION_BITS } lz78_option;

size_t lz78_encoder_size(const pleat_call *call, size_t raw_size);
pleat_status lz78_encode(pleat_call *call, const uint8_t *raw, size_t raw_size, uint8_t *coded,
                         size_t capacity, size_t *coded_size);

size_t lz78_decoder_size(size_t raw_size);
pleat_status lz78_decode(pleat_call *call, const uint8_t *coded, size_t coded_size, uint8_t *raw,
                         size_t raw_size);

#endif
