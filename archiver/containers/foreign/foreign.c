#include "archiver/containers/all.h"
#include "archiver/containers/foreign/openers.h"
#include "archiver/containers/sequential_reader.h"

static entry_stream *open_self_extractor(archive_input *in, failure *why)
{
    sfx_payload found;
    if (!archive_input_find_payload(in, archive_input_size(in), &found, why))
        return NULL;
    if (found.kind == SFX_CAB)
        return cab_stream_open(in, found.offset, why);
    if (found.kind == SFX_LHA)
        return lha_stream_open(in, found.offset, why);
    failure_set(why, FAILURE_NOT_ARCHIVE, "not an archive of any format that pleat knows");
    return NULL;
}

static entry_stream *open_stream(archive_input *in, failure *why)
{
    if (in->compression == NULL && in->format != FORMAT_CPIO &&
        !archive_input_make_seekable(in, why))
        return NULL;
    switch (in->format) {
    case FORMAT_CPIO:
        return cpio_stream_open(in, why);
    case FORMAT_RPM:
        return rpm_stream_open(in, why);
    case FORMAT_CAB:
        return cab_stream_open(in, 0, why);
    case FORMAT_LHA:
        return lha_stream_open(in, 0, why);
    case FORMAT_AR:
        return ar_stream_open(in, why);
    case FORMAT_XAR:
        return xar_stream_open(in, why);
    default:
        return open_self_extractor(in, why);
    }
}

static bool describe(archive_reader *self, archive_facts *facts, failure *why)
{
    (void)why;
    if (self->in->format == FORMAT_CAB || self->in->payload.kind == SFX_CAB)
        cab_stream_describe(((sequential_reader *)self)->archive.entries, facts);
    return true;
}

static const reader_calls reads = {.unpack = sequential_reader_unpack,
                                   .is_whole = sequential_reader_is_whole,
                                   .describe = describe,
                                   .close = sequential_reader_close};

const container foreign_container = {
    .name = "this format", .open_entries = open_stream, .reads = &reads};
