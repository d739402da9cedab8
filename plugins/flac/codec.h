/* The two directions of the block codec. docs/bitstreams/flac.md has the payload. */
#ifndef PLEAT_FLAC_CODEC_H
#define PLEAT_FLAC_CODEC_H

#include "pleat_codec.h"

size_t flac_encoder_size(void);
size_t flac_decoder_size(void);

pleat_status flac_encode(pleat_call *call, const uint8_t *raw, size_t raw_size, uint8_t *coded,
                         size_t capacity, size_t *coded_size);

/* libFLAC allocates memory of its own, at most about 5 MiB. */
pleat_status flac_decode(pleat_call *call, const uint8_t *coded, size_t coded_size, uint8_t *raw,
                         size_t raw_size);

#endif
