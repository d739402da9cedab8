/* Decodes FLAC frames with libFLAC. */
#ifndef PLEAT_FLAC_FRAME_READER_H
#define PLEAT_FLAC_FRAME_READER_H

#include "pleat_codec.h"
#include "plugins/flac/pcm.h"

/* Writes `count` samples of each channel to `samples`. It fails unless the `size` untrusted bytes
 * are nothing but valid frames of this format, in order, with just so many samples. */
pleat_status frames_read(pleat_call *call, const pcm_format *format, const uint8_t *frames,
                         size_t size, uint8_t *samples, size_t count);

#endif
