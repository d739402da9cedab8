#include "archiver/read/input/archive_input.h"

#include "formats/base/memory_io.h"
#include "formats/tar/spec.h"

/* bzip2 gives its first byte only after a whole block. */
enum { NESTED_LOOK_AHEAD = 1 << 20 };

/* An empty tar file is nothing but zeros. So its name has to tell it from other zeros, or, if the
 * name promises nothing, its size, which is one record. */
static file_format sniff_content(const archive_input *in)
{
    static const uint8_t zeros[TAR_RECORD_SIZE];
    const span head = input_at_hand(in->content);
    const name_promise promise = in->settings.promise;
    const size_t size = promise == PROMISES_TAR ? 2 * TAR_BLOCK_SIZE : TAR_RECORD_SIZE;
    const bool may_be_tar = promise == PROMISES_TAR
                                ? head.size >= size
                                : promise == PROMISES_NOTHING && head.size == size;
    return may_be_tar && memcmp(head.data, zeros, size) == 0 ? FORMAT_TAR : sniff_format(head);
}

static bool add_layer(archive_input *in, failure *why)
{
    compression_layer *layer = &in->layers[in->layer_count++];
    layer->format = stream_format_of(input_at_hand(in->content));
    layer->unpacker = stream_unpacker_of(in->settings.codecs, in->settings.allowed, in->content);
    if (!decoder_thread_run(&layer->decoder, &layer->unpacker.producer, in->settings.allowed, why))
        return false;
    in->content = &layer->decoded;
    decoder_thread_attach(&layer->decoder, in->content);
    /* A stream that breaks off early may still hold some entries, and will say so again. */
    if (!input_fill(in->content, SNIFF_SIZE, why) && input_at_hand(in->content).size == 0)
        return false;
    in->format = sniff_content(in);
    return true;
}

typedef struct first_block {
    sink sink;
    uint8_t bytes[TAR_BLOCK_SIZE];
    size_t size;
} first_block;

static bool keep_first_block(sink *self, const uint8_t *data, size_t size, failure *why)
{
    first_block *block = (first_block *)self;
    const size_t kept = min_size(size, TAR_BLOCK_SIZE - block->size);
    memcpy(block->bytes + block->size, data, kept);
    block->size += kept;
    return block->size < TAR_BLOCK_SIZE || fail(why, FAILURE_REFUSED, "one block is enough");
}

/* Only around a tar file is a second layer of compression undone. Any other file that was
 * compressed twice is left as its owner made it. */
static bool holds_compressed_tar(archive_input *in)
{
    failure ignored;
    first_block block = {.sink = {keep_first_block}};
    input_fill(in->content, NESTED_LOOK_AHEAD, &ignored);
    span_source head = span_source_of(input_at_hand(in->content));
    input nested = {.from = &head.source};
    const resources one_thread = {.threads = 1, .memory = in->settings.allowed.memory};
    stream_unpacker inner = stream_unpacker_of(in->settings.codecs, one_thread, &nested);
    inner.producer.run(&inner.producer, &block.sink, &ignored);
    input_free(&nested);
    return sniff_format((span){block.bytes, block.size}) == FORMAT_TAR;
}

/* Four bytes tell a ZIP file, which keeps its listing from reading any of its data. */
static bool begins_as_zip(archive_input *in)
{
    uint8_t head[4];
    failure ignored;
    return in->source->can_seek && source_read(in->raw.from, 0, head, sizeof head, &ignored) &&
           sniff_format((span){head, sizeof head}) == FORMAT_ZIP;
}

static bool start(archive_input *in, source *bytes, failure *why)
{
    input_reset(&in->raw, bytes);
    in->content = &in->raw;
    in->format = FORMAT_ZIP;
    if (begins_as_zip(in))
        return true;
    if (!input_fill(&in->raw, SNIFF_SIZE, why))
        return false;
    if (input_at_hand(&in->raw).size == 0)
        return fail(why, FAILURE_NOT_ARCHIVE, "not an archive: it is empty");
    in->format = sniff_content(in);
    if (in->format != FORMAT_STREAM)
        return true;
    in->compression = stream_format_of(input_at_hand(&in->raw));
    return add_layer(in, why) &&
           (in->format != FORMAT_STREAM || !holds_compressed_tar(in) || add_layer(in, why));
}

bool archive_input_open(archive_input *in, archive_source *from, const open_settings *settings,
                        failure *why)
{
    *in = (archive_input){.source = from, .settings = *settings};
    return start(in, from->can_seek ? &from->file.source : &from->recorder.source, why);
}

bool archive_input_reopen(archive_input *again, const archive_input *first, failure *why)
{
    *again = (archive_input){.source = first->source, .settings = first->settings};
    again->settings.log = NULL;
    return (archive_source_again(first->source, &again->copy) ||
            fail(why, FAILURE_REFUSED,
                 "a pipe cannot be read twice; save the archive to a file first")) &&
           start(again, &again->copy.source, why);
}

bool archive_input_descend(archive_input *in, failure *why)
{
    if (!input_fill(in->content, SNIFF_SIZE, why))
        return false;
    in->format = sniff_format(input_at_hand(in->content));
    if (in->format != FORMAT_STREAM || in->layer_count == MAX_COMPRESSION_LAYERS)
        return true;
    if (in->layer_count == 0)
        in->inner_start = input_position(in->content);
    return add_layer(in, why);
}

uint64_t archive_input_size(const archive_input *in)
{
    if (in->content == &in->spooled)
        return in->spool.size;
    return in->layer_count == 0 && in->source->can_seek ? in->source->file.size : SIZE_UNKNOWN;
}

bool archive_input_find_payload(archive_input *in, uint64_t limit, sfx_payload *found, failure *why)
{
    if (!in->knows_payload && !self_extractor_find(in->raw.from, limit, &in->payload, why))
        return false;
    in->knows_payload |= in->payload.kind != SFX_NONE || limit >= archive_input_size(in);
    *found = in->payload.offset < limit ? in->payload : (sfx_payload){SFX_NONE, 0};
    return true;
}

bool archive_input_make_seekable(archive_input *in, failure *why)
{
    return in->source->can_seek || archive_source_spool(in->source, &in->raw, why);
}

bool archive_input_spool_content(archive_input *in, failure *why)
{
    if (in->layer_count == 0)
        return archive_input_make_seekable(in, why);
    in->spool_file = scratch_start(SCRATCH_PUBLIC);
    in->was_verified = input_pour(in->content, &in->spool_file.sink, why);
    in->spool = scratch_volumes(&in->spool_file);
    in->content = &in->spooled;
    input_reset(in->content, &in->spool.source);
    return in->was_verified;
}

bool archive_input_finish(archive_input *in, stream_remarks *remarks, failure *why)
{
    *remarks = (stream_remarks){0};
    /* From the inside out: once a layer has ended, its thread leaves the next one alone. */
    for (unsigned i = in->layer_count; i-- > 0;) {
        compression_layer *layer = &in->layers[i];
        if (!input_pour(&layer->decoded, &null_sink, why))
            return false;
        remarks->doubtful_zeros += layer->unpacker.remarks.doubtful_zeros;
        remarks->has_trailing_data |= layer->unpacker.remarks.has_trailing_data;
        if (layer->unpacker.remarks.unchecked.kind != FAILURE_NONE)
            remarks->unchecked = layer->unpacker.remarks.unchecked;
    }
    return true;
}

static bool descend_at(archive_input *in, uint64_t offset, failure *why)
{
    input_seek(in->content, offset);
    return archive_input_descend(in, why);
}

bool archive_input_verify(archive_input *in, failure *why)
{
    if (in->layer_count == 0 || !in->source->can_seek || in->was_verified)
        return true;
    in->was_verified = true;
    archive_input again;
    stream_remarks remarks;
    const bool ok = archive_input_reopen(&again, in, why) &&
                    (in->inner_start == 0 || descend_at(&again, in->inner_start, why)) &&
                    archive_input_finish(&again, &remarks, why);
    archive_input_close(&again);
    return ok || why->kind == FAILURE_TRUNCATED;
}

void archive_input_close(archive_input *in)
{
    while (in->layer_count > 0) {
        compression_layer *layer = &in->layers[--in->layer_count];
        decoder_thread_stop(&layer->decoder);
        input_free(&layer->decoded);
    }
    scratch_close(&in->spool_file);
    in->content = NULL;
    input_free(&in->spooled);
    input_free(&in->raw);
}
