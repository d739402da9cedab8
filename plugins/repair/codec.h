/* The two directions of the `repair` codec. */
#ifndef PLEAT_REPAIR_CODEC_H
#define PLEAT_REPAIR_CODEC_H

#include "pleat_codec.h"

size_t repair_encoder_size(size_t raw_size);
pleat_status repair_encode(pleat_call *call, const uint8_t *raw, size_t raw_size, uint8_t *coded,
                           size_t capacity, size_t *coded_size);

/* Slower than repair_encode(), and never longer. */
size_t repair_search_size(size_t raw_size);
pleat_status repair_search(pleat_call *call, const uint8_t *raw, size_t raw_size, uint8_t *coded,
                           size_t capacity, size_t *coded_size);

size_t repair_decoder_size(size_t raw_size);
pleat_status repair_decode(pleat_call *call, const uint8_t *coded, size_t coded_size, uint8_t *raw,
                           size_t raw_size);

#endif
