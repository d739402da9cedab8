/* An lha archive is read twice: first for its names, from which the code page is judged. */
#include "archiver/containers/foreign/libarchive_stream.h"
#include "archiver/containers/foreign/openers.h"
#include "archiver/read/input/legacy_names.h"

typedef struct lha_stream {
    libarchive_stream stream;
    bool is_first_pass;
    buffer raw;
} lha_stream;

/* The module gives each byte as a character, unless the header declares an encoding; then this
 * fails. libarchive has made a slash of every 0x5C, which in Shift-JIS can be the second byte of a
 * character. Putting it back does no harm elsewhere: it becomes a slash again after decoding. */
static bool recover_bytes(const char *stored, buffer *raw, failure *why)
{
    if (!text_recode("UTF-8", "ISO-8859-1", stored, strlen(stored), raw, why))
        return false;
    for (size_t i = 1; i < raw->size; i++) {
        if (raw->data[i] == '/' && raw->data[i - 1] >= 0x80)
            raw->data[i] = '\\';
    }
    return true;
}

static bool decode(libarchive_stream *stream, const char *stored, buffer *text, failure *why)
{
    lha_stream *self = (lha_stream *)stream;
    if (text_is_ascii(stored, strlen(stored)) || !recover_bytes(stored, &self->raw, why))
        return buffer_append_text(text, stored, strlen(stored), why);
    span name = span_of_buffer(&self->raw);
    return (self->is_first_pass ? name_decoder_observe(&stream->names, name, why)
                                : name_decoder_run(&stream->names, name, &name, why)) &&
           append_with_slashes(text, name, why);
}

/* A zero where a header begins ends the archive, so one damaged byte could hide the rest. */
static bool check_end(libarchive_stream *self, failure *why)
{
    enum { HEADER_SIZE = 22 };
    input *in = self->in->content;
    if (!input_fill(in, HEADER_SIZE, why))
        return false;
    const span rest = input_at_hand(in);
    if (rest.size > 0 && rest.size < HEADER_SIZE && rest.data[0] != 0)
        return fail_truncated(why);
    if (sniff_lha(rest))
        return fail(why, FAILURE_DAMAGED, "damaged: an lha header has no size");
    if (!libarchive_stream_pass_tail(self, sniff_lha, why))
        return false;
    return input_at_hand(in).size == 0 ||
           fail(why, FAILURE_UNSUPPORTED, "another lha archive follows this one's end");
}

static bool next_entry(entry_stream *base, const entry **next, failure *why)
{
    libarchive_stream *self = (libarchive_stream *)base;
    const bool ok = libarchive_stream_next(base, next, why);
    if (ok && *next != NULL)
        return true;
    legacy_names_report(&self->names, self->in->settings.log);
    return ok && check_end(self, why);
}

static void close_stream(entry_stream *base)
{
    buffer_free(&((lha_stream *)base)->raw);
    libarchive_stream_close(base);
}

entry_stream *lha_stream_open(archive_input *in, failure *why)
{
    const uint64_t start = input_position(in->content);
    lha_stream *self = libarchive_stream_new(sizeof *self, in, why);
    if (self == NULL)
        return NULL;
    self->stream.decode = decode;
    self->stream.base.next = next_entry;
    self->stream.base.close = close_stream;
    entry_stream *entries = libarchive_stream_begin(&self->stream, FORMAT_LHA, why);
    if (entries == NULL)
        return NULL;
    /* Whatever stops this pass will stop the second too. */
    self->is_first_pass = true;
    const entry *next;
    while (libarchive_stream_next(entries, &next, why) && next != NULL)
        continue;
    self->is_first_pass = false;
    input_seek(in->content, start);
    return libarchive_stream_begin(&self->stream, FORMAT_LHA, why);
}
