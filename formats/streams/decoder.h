/* The decoder of a compressed format that pleat only reads, and that no container has as a method.
 * Such a one is no codec plugin, so it stays out of `pleat codecs`. */
#ifndef PLEAT_FORMATS_STREAMS_DECODER_H
#define PLEAT_FORMATS_STREAMS_DECODER_H

#include "formats/base/output.h"

#define STREAM_DECODER_SYMBOL "pleat_stream_decoder"

typedef struct stream_decoder {
    /* Decodes and checks one member, from its magic on, and leaves the input just past it. */
    bool (*decode)(input *in, sink *to, uint64_t memory_limit, failure *why);
} stream_decoder;

#endif
