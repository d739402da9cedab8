/* A codec of a 7z folder, as a source that is read in sequence. A short stream is decoded at once,
 * and a long one on a thread of its own, so that its files are written meanwhile. */
#ifndef PLEAT_ARCHIVER_CONTAINERS_SEVENZIP_CODEC_SOURCE_H
#define PLEAT_ARCHIVER_CONTAINERS_SEVENZIP_CODEC_SOURCE_H

#include "archiver/codecs/coder/coder.h"
#include "archiver/read/input/decoder_thread.h"
#include "formats/sevenzip/index.h"

typedef struct codec_source {
    source source;
    /* The caller sets these. */
    const sevenzip_coder *described;
    const pleat_codec *codec;
    source *coded;
    uint64_t coded_size;

    /* What the plugin reads: the coder's properties as a header, and then the coded bytes. */
    source payload;
    uint8_t header[9];
    span header_left;
    input in;

    stream_producer producer;
    decoder_thread thread;
    uint64_t memory_limit;
    buffer decoded; /* where there is no thread */
    failure outcome;
} codec_source;

/* `lent` serves a short stream. The struct must not move. Close it whatever the result. */
bool codec_source_open(codec_source *self, coder *lent, resources allowed, failure *why);
void codec_source_close(codec_source *self);

/* About how much memory decoding takes. */
uint64_t codec_source_memory(const sevenzip_coder *described);

#endif
