/* Sources and sinks that need no file. */
#ifndef PLEAT_FORMATS_BASE_MEMORY_IO_H
#define PLEAT_FORMATS_BASE_MEMORY_IO_H

#include "formats/base/output.h"

typedef struct span_source {
    source source;
    span bytes;
} span_source;

span_source span_source_of(span bytes);

/* Appends what it is given. */
typedef struct buffer_sink {
    sink sink;
    buffer *to;
} buffer_sink;

buffer_sink buffer_sink_to(buffer *to);

/* Counts and sums what passes through it. */
typedef struct crc32_sink {
    sink sink;
    sink *to;
    uint32_t crc32;
    uint64_t size;
} crc32_sink;

crc32_sink crc32_sink_to(sink *to);

bool sink_write_zeros(sink *to, uint64_t count, failure *why);

#endif
