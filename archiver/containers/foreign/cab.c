/* libarchive decompresses a cabinet, but its names and checksums come from formats/cab.h. */
#include "formats/cab.h"

#include "archiver/containers/foreign/libarchive_stream.h"
#include "archiver/containers/foreign/openers.h"
#include "archiver/read/input/legacy_names.h"

typedef struct cab_stream {
    libarchive_stream stream;
    cabinet cab;
    const cab_file *current;
    size_t count; /* of the files given so far */
} cab_stream;

/* Called once for each file, since a cabinet has no links. */
static bool decode(libarchive_stream *stream, const char *stored, buffer *text, failure *why)
{
    (void)stored;
    cab_stream *self = (cab_stream *)stream;
    if (self->count == self->cab.files.count)
        return fail(why, FAILURE_CHANGED, "the cabinet changed while it was being read");
    self->current = &self->cab.files.items[self->count++];
    span name = self->current->name;
    stream->current.from_windows = true;
    return (self->current->is_utf8 || name_decoder_run(&stream->names, name, &name, why)) &&
           append_with_slashes(text, name, why);
}

static bool judge_names(cab_stream *self, failure *why)
{
    name_decoder *names = &self->stream.names;
    bool ok = true;
    span name;
    FOR_EACH (file, &self->cab.files)
        ok = ok && (file->is_utf8 || name_decoder_observe(names, file->name, why));
    FOR_EACH (file, &self->cab.files)
        ok = ok && (file->is_utf8 || name_decoder_run(names, file->name, &name, why));
    legacy_names_report(names, self->stream.in->settings.log);
    return ok;
}

static bool read_content(entry_stream *base, sink *to, failure *why)
{
    cab_stream *self = (cab_stream *)base;
    if (self->stream.current.size == 0)
        return true;
    if (!cab_check_file(&self->cab, self->current, why))
        return false;
    if (libarchive_stream_read(base, to, why))
        return true;
    return self->cab.is_in_set && why->kind == FAILURE_DAMAGED &&
           fail(why, FAILURE_UNSUPPORTED,
                "its data may lie in another cabinet of the set, and pleat does not join them");
}

static void close_stream(entry_stream *base)
{
    cab_free(&((cab_stream *)base)->cab);
    libarchive_stream_close(base);
}

entry_stream *cab_stream_open(archive_input *in, uint64_t start, failure *why)
{
    cab_stream *self = libarchive_stream_new(sizeof *self, in, why);
    if (self == NULL)
        return NULL;
    self->stream.decode = decode;
    self->stream.base.read_content = read_content;
    self->stream.base.close = close_stream;
    if (!cab_read(&self->cab, in->raw.from, start, why) || !judge_names(self, why)) {
        close_stream(&self->stream.base);
        return NULL;
    }
    if (self->cab.is_in_set)
        failure_set(&self->stream.flaw, FAILURE_UNSUPPORTED,
                    "this is one cabinet of a set, and pleat does not read the others with it");
    input_seek(in->content, start);
    return libarchive_stream_begin(&self->stream, FORMAT_CAB, why);
}
