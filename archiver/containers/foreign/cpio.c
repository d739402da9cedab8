/* cpio has no directory, so more may follow where libarchive stops: a second archive that was
 * joined on, and in an initramfs a compressed one. An rpm package holds a cpio archive too. */
#include "formats/cpio.h"

#include "archiver/containers/foreign/cpio_links.h"
#include "archiver/containers/foreign/openers.h"
#include "archiver/containers/foreign/tail.h"
#include "formats/rpm.h"

typedef struct cpio_stream {
    libarchive_stream stream;
    cpio_links links;
} cpio_stream;

static bool may_follow(span head)
{
    return cpio_is_header(head) || stream_format_of(head) != NULL;
}

static bool find_sequel(libarchive_stream *self, bool *is_found, failure *why)
{
    *is_found = false;
    if (!pass_tail(self->in->content, may_follow, &self->flaw, why))
        return false;
    if (input_at_hand(self->in->content).size == 0)
        return true;
    if (!archive_input_descend(self->in, why))
        return false;
    *is_found = self->in->format == FORMAT_CPIO;
    if (!*is_found && self->flaw.kind == FAILURE_NONE)
        failure_set(&self->flaw, FAILURE_UNSUPPORTED,
                    "other data, which is compressed, follows the archive's end and was not read");
    return !*is_found || libarchive_stream_restart(self, FORMAT_CPIO, why);
}

static bool next_entry(entry_stream *base, const entry **next, failure *why)
{
    cpio_stream *self = (cpio_stream *)base;
    for (bool has_more = true; has_more;) {
        if (!cpio_links_next(&self->links, &self->stream, next, why))
            return false;
        if (*next != NULL)
            return true;
        cpio_links_free(&self->links);
        if (!find_sequel(&self->stream, &has_more, why))
            return false;
    }
    return true;
}

static bool read_content(entry_stream *base, sink *to, failure *why)
{
    cpio_stream *self = (cpio_stream *)base;
    return cpio_links_read(&self->links, &self->stream, to, why);
}

static void close_stream(entry_stream *base)
{
    cpio_links_free(&((cpio_stream *)base)->links);
    libarchive_stream_close(base);
}

entry_stream *cpio_stream_open(archive_input *in, failure *why)
{
    cpio_stream *self = libarchive_stream_new(sizeof *self, in, why);
    if (self == NULL)
        return NULL;
    self->stream.base.next = next_entry;
    self->stream.base.read_content = read_content;
    self->stream.base.close = close_stream;
    return libarchive_stream_begin(&self->stream, FORMAT_CPIO, why);
}

/* A digest covers all files together, so where it fails, only --salvage goes on. */
static bool enter_package(archive_input *in, failure *flaw, failure *why)
{
    uint64_t offset;
    if (!rpm_find_payload(in->raw.from, archive_input_size(in), &offset, flaw, why))
        return false;
    if (flaw->kind != FAILURE_NONE && !in->settings.salvages)
        return fail_with_remedy(why, flaw->kind, REMEDY_SALVAGE, "%s", flaw->text);
    input_seek(in->content, offset);
    return archive_input_descend(in, why) &&
           (in->format == FORMAT_CPIO ||
            fail(why, FAILURE_UNSUPPORTED,
                 "this rpm package holds no ordinary cpio archive: pleat does not read delta "
                 "packages, or the format of rpm 6 and of files over 4 GiB"));
}

entry_stream *rpm_stream_open(archive_input *in, failure *why)
{
    failure flaw = {0};
    entry_stream *entries = enter_package(in, &flaw, why) ? cpio_stream_open(in, why) : NULL;
    if (entries != NULL)
        ((libarchive_stream *)entries)->flaw = flaw;
    return entries;
}
