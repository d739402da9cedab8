/* The foreign module, over libarchive.
 *
 * Its statuses need care. While data is read, a failed checksum comes back as ARCHIVE_WARN, so
 * there anything but ARCHIVE_OK is a failure. A warning about a header leaves a usable entry, so
 * the reading goes on, and the warning is reported at the end. */
#include "formats/foreign/foreign.h"

#include "formats/cpio.h"
#include "formats/foreign/describe.h"

#include <archive.h>
#include <errno.h>
#include <locale.h>
#include <stdlib.h>
#include <unistd.h>

/* How much of what libarchive has been given stays in the input's window. That is where a cpio
 * header is looked up, and where the input goes back to at the archive's end. */
enum { HISTORY_SIZE = 16 << 10 };

struct foreign_reader {
    struct archive *archive;
    foreign_source from;
    uint64_t origin; /* where in the input `archive` began */
    failure read_failure;
    failure flaw; /* the first damage that was skipped */
    /* libarchive converts names to the locale's encoding, and drops those that don't fit. */
    locale_t utf8;
    locale_t outer_locale;
    foreign_entry current;
    uint32_t byte_sum; /* of the content, where has_byte_sum is set */
    bool has_byte_sum;
};

static bool fail_archive(foreign_reader *reader, failure *why)
{
    if (reader->read_failure.kind != FAILURE_NONE)
        return fail_as(why, &reader->read_failure);
    const char *text = archive_error_string(reader->archive);
    if (text == NULL)
        return fail(why, FAILURE_DAMAGED, "the archive is truncated or damaged");
    if (archive_errno(reader->archive) == ENOMEM)
        return fail_memory(why);
    if (strstr(text, "Unrecognized archive format") != NULL)
        return fail(why, FAILURE_DAMAGED, "truncated or damaged: a header cannot be read");
    if (strcasestr(text, "support") != NULL)
        return fail(why, FAILURE_UNSUPPORTED, "this needs something that pleat lacks: %s", text);
    return fail(why, FAILURE_DAMAGED, "truncated or damaged: %s", text);
}

static la_ssize_t read_block(struct archive *archive, void *context, const void **block)
{
    (void)archive;
    foreign_reader *reader = context;
    input *in = reader->from.in;
    const size_t history = min_size(in->consumed, HISTORY_SIZE);
    input_seek(in, input_position(in) - history);
    const bool could_read = input_fill(in, history + 1, &reader->read_failure);
    input_consume(in, history);
    if (!could_read)
        return ARCHIVE_FATAL;
    const span bytes = input_at_hand(in);
    input_consume(in, bytes.size);
    *block = bytes.data;
    return (la_ssize_t)bytes.size;
}

static la_int64_t seek(struct archive *archive, void *context, la_int64_t offset, int whence)
{
    (void)archive;
    const foreign_reader *reader = context;
    const uint64_t base = whence == SEEK_END   ? reader->from.size
                          : whence == SEEK_CUR ? input_position(reader->from.in)
                                               : 0;
    const uint64_t position = base + (uint64_t)offset;
    if (position > INT64_MAX)
        return ARCHIVE_FATAL;
    input_seek(reader->from.in, position);
    return (la_int64_t)position;
}

/* Never past the end, or a truncated file would go unnoticed. */
static la_int64_t skip(struct archive *archive, void *context, la_int64_t request)
{
    const foreign_reader *reader = context;
    const uint64_t position = min_u64(input_position(reader->from.in), reader->from.size);
    const la_int64_t step = (la_int64_t)min_u64((uint64_t)request, reader->from.size - position);
    return seek(archive, context, step, SEEK_CUR) < 0 ? 0 : step;
}

/* No filter is enabled: the host has undone the compression, with checks that libarchive skips. */
static void enable_format(struct archive *archive, file_format kind)
{
    if (kind == FORMAT_CPIO)
        archive_read_support_format_cpio(archive);
    else
        archive_read_support_format_xar(archive);
}

static bool start(foreign_reader *reader, failure *why)
{
    reader->archive = archive_read_new();
    if (reader->archive == NULL)
        return fail_memory(why);
    reader->origin = input_position(reader->from.in);
    enable_format(reader->archive, reader->from.kind);
    archive_read_set_callback_data(reader->archive, reader);
    archive_read_set_read_callback(reader->archive, read_block);
    if (reader->from.size != SIZE_UNKNOWN) {
        archive_read_set_seek_callback(reader->archive, seek);
        archive_read_set_skip_callback(reader->archive, skip);
    }
    return archive_read_open1(reader->archive) == ARCHIVE_OK || fail_archive(reader, why);
}

static void close_reader(foreign_reader *reader)
{
    archive_read_free(reader->archive);
    array_free(&reader->current.attributes);
    if (reader->utf8 != NULL) {
        uselocale(reader->outer_locale);
        freelocale(reader->utf8);
    }
    free(reader);
}

static foreign_reader *open_reader(const foreign_source *from, failure *why)
{
    foreign_reader *reader = NEW(foreign_reader, why);
    if (reader == NULL)
        return NULL;
    reader->from = *from;
    reader->utf8 = newlocale(LC_CTYPE_MASK, "C.UTF-8", NULL);
    if (reader->utf8 != NULL)
        reader->outer_locale = uselocale(reader->utf8);
    if (start(reader, why))
        return reader;
    close_reader(reader);
    return NULL;
}

static void note_flaw(foreign_reader *reader, failure_kind kind, const char *what,
                      const char *detail)
{
    if (reader->flaw.kind == FAILURE_NONE)
        failure_set(&reader->flaw, kind, "%s: %s", what, detail);
}

/* libarchive neither checks nor hands out the sum of cpio's "070702" form. */
static void look_up_byte_sum(foreign_reader *reader)
{
    const input *in = reader->from.in;
    const uint64_t start = reader->origin + (uint64_t)archive_read_header_position(reader->archive);
    const size_t skipped = min_size(in->window.size, start - in->window_offset);
    reader->has_byte_sum = cpio_find_sum(
        (span){in->window.data + skipped, in->window.size - skipped}, &reader->byte_sum);
    if (!reader->has_byte_sum)
        note_flaw(reader, FAILURE_UNCHECKED, "a file's checksum could not be found",
                  reader->current.entry.name);
}

static bool describe(foreign_reader *reader, struct archive_entry *header, failure *why)
{
    const int format = archive_format(reader->archive);
    reader->has_byte_sum = false;
    if (!foreign_describe(&reader->current, header, format, why))
        return false;
    if (format == ARCHIVE_FORMAT_CPIO_SVR4_CRC && archive_entry_filetype(header) == AE_IFREG &&
        reader->current.entry.size > 0)
        look_up_byte_sum(reader);
    return true;
}

/* A name that does not fit the locale keeps its bytes, so that warning tells of no loss. */
static void note_warning(foreign_reader *reader)
{
    const char *text = archive_error_string(reader->archive);
    if (text != NULL && (strstr(text, "convert") != NULL || strstr(text, "locale") != NULL))
        return;
    note_flaw(reader, FAILURE_UNSUPPORTED, "a header was not fully understood",
              text != NULL ? text : "libarchive gives no reason");
}

static void reach_end(foreign_reader *reader)
{
    const uint64_t taken = (uint64_t)archive_filter_bytes(reader->archive, 0);
    if (reader->from.kind == FORMAT_CPIO || reader->from.size != SIZE_UNKNOWN)
        input_seek(reader->from.in, reader->origin + taken);
}

static bool next_entry(foreign_reader *reader, const entry **next, failure *why)
{
    struct archive_entry *header;
    const int status = archive_read_next_header(reader->archive, &header);
    *next = NULL;
    if (status == ARCHIVE_EOF) {
        reach_end(reader);
        return true;
    }
    if (status == ARCHIVE_WARN)
        note_warning(reader);
    else if (status != ARCHIVE_OK)
        return fail_archive(reader, why);
    *next = &reader->current.entry;
    return describe(reader, header, why);
}

static const foreign_inode *current_inode(const foreign_reader *reader)
{
    return &reader->current.inode;
}

static bool finish(foreign_reader *reader, failure *why)
{
    *why = reader->flaw;
    return reader->flaw.kind == FAILURE_NONE;
}

/* Neither format has holes, and for xar the offset that libarchive gives is wrong. */
static bool read_content(foreign_reader *reader, sink *to, failure *why)
{
    if (reader->current.entry.type != ENTRY_FILE)
        return true;
    uint32_t sum = 0;
    for (;;) {
        const void *block = NULL;
        size_t size = 0;
        la_int64_t offset = 0;
        const int status = archive_read_data_block(reader->archive, &block, &size, &offset);
        if (status != ARCHIVE_OK && status != ARCHIVE_EOF)
            return fail_archive(reader, why);
        if (size > 0 && !to->write(to, block, size, why))
            return false;
        for (size_t i = 0; reader->has_byte_sum && i < size; i++)
            sum += ((const uint8_t *)block)[i];
        if (status == ARCHIVE_EOF)
            return !reader->has_byte_sum || sum == reader->byte_sum ||
                   fail(why, FAILURE_DAMAGED, "damaged: the content fails its checksum");
    }
}

__attribute__((visibility("default"))) const foreign_module pleat_foreign_module = {
    open_reader, next_entry, current_inode, read_content, finish, close_reader};
