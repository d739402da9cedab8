#include "archiver/containers/foreign/foreign.h"

#include "archiver/containers/foreign/openers.h"
#include "archiver/containers/sequential_reader.h"

static entry_stream *open_self_extractor(archive_input *in, failure *why)
{
    sfx_payload found;
    if (!archive_input_find_payload(in, archive_input_size(in), &found, why))
        return NULL;
    if (found.kind == SFX_CAB)
        return cab_stream_open(in, found.offset, why);
    if (found.kind == SFX_LHA) {
        input_seek(in->content, found.offset);
        return lha_stream_open(in, why);
    }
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
        return lha_stream_open(in, why);
    case FORMAT_AR:
        return ar_stream_open(in, why);
    case FORMAT_ISO:
    case FORMAT_UDF:
        return disc_stream_open(in, why);
    case FORMAT_XAR:
        return xar_stream_open(in, why);
    default:
        return open_self_extractor(in, why);
    }
}

static archive_reader *open_reader(archive_input *in, failure *why)
{
    return sequential_reader_open(sizeof(sequential_reader), in, open_stream, why);
}

static const reader_calls reads = {.open = open_reader,
                                   .unpack = sequential_reader_unpack,
                                   .is_whole = sequential_reader_is_whole,
                                   .close = sequential_reader_close};

const container foreign_container = {.name = "this format", .reads = &reads};
