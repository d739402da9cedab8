#include "formats/base/memory_io.h"

#include "formats/base/crc32.h"

static bool read_span(source *self, uint64_t offset, uint8_t *to, size_t size, size_t *got,
                      failure *why)
{
    (void)why;
    const span bytes = ((const span_source *)self)->bytes;
    const size_t start = min_size(bytes.size, offset);
    *got = min_size(size, bytes.size - start);
    if (*got > 0)
        memcpy(to, bytes.data + start, *got);
    return true;
}

span_source span_source_of(span bytes)
{
    return (span_source){{read_span}, bytes};
}

static bool append(sink *self, const uint8_t *data, size_t size, failure *why)
{
    return buffer_append(((buffer_sink *)self)->to, data, size, why);
}

buffer_sink buffer_sink_to(buffer *to)
{
    return (buffer_sink){{append}, to};
}

static bool sum_and_write(sink *self, const uint8_t *data, size_t size, failure *why)
{
    crc32_sink *sums = (crc32_sink *)self;
    sums->crc32 = crc32_update(sums->crc32, data, size);
    sums->size += size;
    return sums->to->write(sums->to, data, size, why);
}

crc32_sink crc32_sink_to(sink *to)
{
    return (crc32_sink){.sink = {sum_and_write}, .to = to};
}

bool sink_write_zeros(sink *to, uint64_t count, failure *why)
{
    static const uint8_t zeros[16 << 10];
    for (; count > 0; count -= min_size(sizeof zeros, count)) {
        if (!to->write(to, zeros, min_size(sizeof zeros, count), why))
            return false;
    }
    return true;
}
