#include "archiver/containers/pleat/read/block_decoder.h"

#include "archiver/read/delivery.h"
#include "formats/base/memory_io.h"

#include <inttypes.h>

const pleat_codec *codec_of_label(registry *codecs, const block_label *label, failure *why)
{
    const entry named = {.method = label->method, .method_name = label->method_name};
    return registry_find_decoder(codecs, &named, why);
}

/* This saves a copy, but not every payload is one piece that its codec can decode by itself. */
static bool decode_at_once(coder *self, const pleat_codec *codec, span coded, size_t raw_size,
                           buffer *raw)
{
    pleat_piece piece = piece_of(raw_size, true, true);
    failure ignored;
    if (!codec_decodes_pieces(codec) || raw_size > codec_max_block_size(codec) ||
        !coder_decode(self, codec, &piece, coded, raw->data, &ignored) ||
        piece.coded_size != coded.size)
        return false;
    raw->size = raw_size;
    return true;
}

static bool decode_in_sequence(coder *self, const pleat_codec *codec, span coded, size_t raw_size,
                               buffer *raw, failure *why)
{
    span_source bytes = span_source_of(coded);
    input in = {.from = &bytes.source};
    collector gather = collector_start(raw, raw_size);
    const coded_stream stream = {.in = &in, .coded_size = coded.size, .raw_size = raw_size};
    const bool ok = coder_decode_stream(self, codec, &stream, &gather.sink, why);
    input_free(&in);
    return ok &&
           (raw->size == raw_size ||
            fail(why, FAILURE_DAMAGED, "damaged or hostile: a block is shorter than it says"));
}

static bool decode(block_decoder *base, const block_label *label, span coded, buffer *raw,
                   failure *why)
{
    plugin_decoder *self = (plugin_decoder *)base;
    const pleat_codec *codec = codec_of_label(self->codecs, label, why);
    raw->size = 0;
    if (codec == NULL)
        return false;
    if (label->raw_size > self->coder.memory_limit)
        return fail_with_remedy(why, FAILURE_NO_MEMORY, REMEDY_MORE_MEMORY,
                                "a block needs %" PRIu32 " MiB of memory, and the limit is %" PRIu64
                                " MiB",
                                (label->raw_size >> 20) + 1, self->coder.memory_limit >> 20);
    return buffer_reserve(raw, label->raw_size, why) &&
           (decode_at_once(&self->coder, codec, coded, label->raw_size, raw) ||
            decode_in_sequence(&self->coder, codec, coded, label->raw_size, raw, why));
}

plugin_decoder plugin_decoder_start(registry *codecs, uint64_t memory_limit)
{
    return (plugin_decoder){
        .decoder = {decode}, .codecs = codecs, .coder = coder_start(memory_limit)};
}

void plugin_decoder_free(plugin_decoder *self)
{
    coder_free(&self->coder);
    buffer_free(&self->payload);
}

bool plugin_decoder_read(plugin_decoder *self, solid_file *file, uint32_t number,
                         const block_row *row, buffer *raw, failure *why)
{
    span coded;
    return solid_file_read_block(file, number, row, &self->payload, &coded, why) &&
           decode(&self->decoder, &row->label, coded, raw, why);
}
