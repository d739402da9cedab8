/* An lha archive is read twice: first for its names, from which the code page is judged. */
#include "archiver/containers/foreign/libarchive_stream.h"
#include "archiver/containers/foreign/openers.h"
#include "archiver/containers/foreign/tail.h"
#include "archiver/read/input/legacy_names.h"
#include "formats/lha/content.h"
#include "formats/lha/describe.h"

#include <stdlib.h>

/* CP/M fills a file's last record with this. */
enum { CPM_END_OF_FILE = 0x1A };

typedef struct lha_stream {
    entry_stream base;
    archive_input *in;
    name_decoder names;
    lha_header header;
    entry current;
    arena pool; /* of `current` */
    uint64_t data_at;
    uint64_t next_at;
    failure flaw;
} lha_stream;

/* A zero where a header's size would be ends the archive. One damaged byte could thus hide the
 * rest, so whatever resembles a header is read as one. */
static bool is_end(span rest)
{
    size_t filler = 0;
    while (filler < rest.size && rest.data[filler] == CPM_END_OF_FILE)
        filler++;
    return filler == rest.size || (rest.data[0] == 0 && !lha_resembles_header(rest));
}

static bool read_entry(lha_stream *self, const entry **next, failure *why)
{
    input *in = self->in->content;
    *next = NULL;
    if (self->next_at > archive_input_size(self->in))
        return fail_truncated(why);
    input_seek(in, self->next_at);
    if (!input_fill(in, LHA_MIN_HEADER_SIZE, why))
        return false;
    if (is_end(input_at_hand(in)))
        return true;
    arena_free(&self->pool);
    if (!lha_read_header(in, &self->header, why))
        return false;
    self->data_at = input_position(in);
    self->next_at = self->data_at + self->header.packed_size;
    *next = &self->current;
    return lha_describe(&self->current, &self->header, &self->names, &self->pool, why);
}

static bool next_entry(entry_stream *base, const entry **next, failure *why)
{
    lha_stream *self = (lha_stream *)base;
    const bool ok = read_entry(self, next, why);
    if (ok && *next != NULL)
        return true;
    legacy_names_report(&self->names, self->in->settings.log);
    return ok && pass_tail(self->in->content, lha_resembles_header, &self->flaw, why) &&
           (input_at_hand(self->in->content).size == 0 ||
            fail(why, FAILURE_UNSUPPORTED, "another lha archive follows this one's end"));
}

static bool read_content(entry_stream *base, sink *to, failure *why)
{
    lha_stream *self = (lha_stream *)base;
    const entry *current = &self->current;
    if (current->type == ENTRY_SYMLINK)
        return to->write(to, (const uint8_t *)current->link_target, current->size, why);
    input_seek(self->in->content, self->data_at);
    return current->type == ENTRY_DIRECTORY ||
           lha_read_content(self->in->content, &self->header, libarchive_decompressor, to, why);
}

static bool finish(entry_stream *base, failure *why)
{
    *why = ((lha_stream *)base)->flaw;
    return why->kind == FAILURE_NONE;
}

static void close_stream(entry_stream *base)
{
    lha_stream *self = (lha_stream *)base;
    name_decoder_free(&self->names);
    arena_free(&self->pool);
    free(self);
}

/* Whatever stops this pass will stop the second too. */
static void observe_names(lha_stream *self)
{
    failure ignored;
    const entry *next;
    name_decoder_begin_first_pass(&self->names);
    while (!name_decoder_has_seen_enough(&self->names) && read_entry(self, &next, &ignored) &&
           next != NULL)
        continue;
    name_decoder_end_first_pass(&self->names);
}

entry_stream *lha_stream_open(archive_input *in, uint64_t start, failure *why)
{
    lha_stream *self = NEW(lha_stream, why);
    if (self == NULL)
        return NULL;
    self->base = (entry_stream){next_entry, read_content, finish, .close = close_stream};
    self->in = in;
    if (!legacy_names_start(&self->names, &in->settings, why)) {
        close_stream(&self->base);
        return NULL;
    }
    self->next_at = start;
    observe_names(self);
    self->next_at = start;
    return &self->base;
}
