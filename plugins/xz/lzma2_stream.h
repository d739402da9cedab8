/* Decodes LZMA2 of any length from a payload, a chunk at a time, in a window of its own. */
#ifndef PLEAT_XZ_LZMA2_STREAM_H
#define PLEAT_XZ_LZMA2_STREAM_H

#include "plugins/common/payload.h"
#include "plugins/xz/lzma2.h"

/* Zero it at first. The window is kept from one start to the next. */
typedef struct lzma2_stream {
    pleat_call *call;
    lzma2_decoder *decoder; /* in the call's workspace */
    uint8_t *memory;
    size_t capacity;
    const uint8_t *output; /* of the latest read, even if that failed */
    size_t output_size;
    bool has_ended; /* LZMA2_END has been read */
} lzma2_stream;

/* About how much the window takes. raw_size may be PLEAT_SIZE_UNKNOWN. */
uint64_t lzma2_stream_memory(uint32_t dictionary_size, uint64_t raw_size);

pleat_status lzma2_stream_start(lzma2_stream *self, pleat_call *call, uint32_t dictionary_size,
                                uint64_t raw_size);

/* Decodes the next chunk, and reads LZMA2_END if that follows it. */
pleat_status lzma2_stream_read(lzma2_stream *self, payload *in);

void lzma2_stream_free(lzma2_stream *self);

#endif
