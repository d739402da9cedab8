#include "archiver/containers/sevenzip/codec_source.h"

#include "archiver/read/delivery.h"
#include "formats/sevenzip/methods.h"

enum { MAX_SHORT_STREAM = 1 << 20, BUFFERS = 4 << 20 };

/* LZMA and PPMd both have a byte of settings and then the size of their dictionary or model. */
enum { SIZED_PROPERTIES = 5, SIZE_AT = 1 };
enum { LZMA2_PROPERTIES = 1 };

static bool make_header(codec_source *self, failure *why)
{
    const uint64_t id = self->described->method;
    const size_t wanted = id == SEVENZIP_LZMA || id == SEVENZIP_PPMD ? SIZED_PROPERTIES
                          : id == SEVENZIP_LZMA2                     ? LZMA2_PROPERTIES
                                                                     : 0;
    if (self->described->properties.size < wanted)
        return fail(why, FAILURE_DAMAGED, "damaged 7z header: %s lacks its properties",
                    self->codec->name);
    uint8_t *end = self->header;
    /* The lzma codec takes ZIP's header (APPNOTE 5.8.8): any version, and the properties' size. */
    if (id == SEVENZIP_LZMA)
        end = put16(put16(end, 0), SIZED_PROPERTIES);
    end = put_bytes(end, self->described->properties.data, wanted);
    self->header_left = (span){self->header, (size_t)(end - self->header)};
    return true;
}

static bool read_payload(source *base, uint64_t offset, uint8_t *to, size_t size, size_t *got,
                         failure *why)
{
    codec_source *self = (codec_source *)((char *)base - offsetof(codec_source, payload));
    span part;
    *got = min_size(size, self->header_left.size);
    if (*got == 0 || !take_span(&self->header_left, *got, &part))
        return self->coded->read(self->coded, offset, to, size, got, why);
    memcpy(to, part.data, part.size);
    return true;
}

static bool decode(codec_source *self, coder *worker, sink *to, failure *why)
{
    const coded_stream stream = {.in = &self->in,
                                 .coded_size = self->header_left.size + self->coded_size,
                                 .raw_size = self->described->size};
    return coder_decode_stream(worker, self->codec, &stream, to, why);
}

static bool produce(stream_producer *base, sink *to, failure *why)
{
    codec_source *self = (codec_source *)((char *)base - offsetof(codec_source, producer));
    coder own = coder_start(self->memory_limit);
    const bool ok = decode(self, &own, to, why);
    coder_free(&own);
    return ok;
}

/* A failure comes only after the bytes that were decoded before it. */
static bool read_decoded(source *base, uint64_t offset, uint8_t *to, size_t size, size_t *got,
                         failure *why)
{
    codec_source *self = (codec_source *)base;
    if (self->thread.is_running)
        return self->thread.source.read(&self->thread.source, offset, to, size, got, why);
    *got = min_size(size, self->decoded.size - offset);
    if (*got > 0)
        memcpy(to, self->decoded.data + offset, *got);
    return *got > 0 || self->outcome.kind == FAILURE_NONE || fail_as(why, &self->outcome);
}

bool codec_source_open(codec_source *self, coder *lent, resources allowed, failure *why)
{
    self->source.read = read_decoded;
    self->payload.read = read_payload;
    self->producer.run = produce;
    self->memory_limit = allowed.memory;
    input_reset(&self->in, &self->payload);
    if (!make_header(self, why))
        return false;
    if (self->described->size > MAX_SHORT_STREAM)
        return decoder_thread_run(&self->thread, &self->producer, allowed, why);
    collector gather = collector_start(&self->decoded, self->described->size);
    if (decode(self, lent, &gather.sink, &self->outcome))
        self->outcome.kind = FAILURE_NONE;
    return true;
}

void codec_source_close(codec_source *self)
{
    decoder_thread_stop(&self->thread);
    input_free(&self->in);
    buffer_free(&self->decoded);
}

uint64_t codec_source_memory(const sevenzip_coder *described)
{
    const span properties = described->properties;
    const uint64_t stated =
        properties.size >= SIZED_PROPERTIES ? get32(properties.data + SIZE_AT) : 0;
    if (described->method == SEVENZIP_PPMD)
        return BUFFERS + stated;
    if (described->method == SEVENZIP_LZMA)
        return BUFFERS + min_u64(stated, described->size);
    if (described->method == SEVENZIP_LZMA2 && properties.size >= LZMA2_PROPERTIES)
        return BUFFERS + min_u64(sevenzip_lzma2_dictionary(properties.data[0]), described->size);
    return BUFFERS;
}
