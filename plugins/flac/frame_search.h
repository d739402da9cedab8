/* Codes interleaved samples as FLAC frames, with as much search as the level asks for. */
#ifndef PLEAT_FLAC_FRAME_SEARCH_H
#define PLEAT_FLAC_FRAME_SEARCH_H

#include "pleat_codec.h"
#include "plugins/flac/format.h"
#include "plugins/flac/value_table.h"

enum { FRAME_SEARCH_MAX_LEVEL = 9 };

/* The bytes of call->workspace that frame_search() uses. */
size_t frame_search_size(void);

/* Codes `count` samples of each channel. Returns false if the frames do not fit. With an
 * `index` they hold the samples' indices. With `coded` NULL they are only measured. */
bool frame_search(const pleat_call *call, int level, const pcm_format *format,
                  const value_index *index, const uint8_t *samples, size_t count, uint8_t *coded,
                  size_t capacity, size_t *coded_size);

#endif
