#include "plugins/ppmd/wrapper.h"

#include <archive.h>
#include <errno.h>
#include <stdio.h>
#include <string.h>

typedef struct wrapped_entry {
    wrapping around;
    payload in;
    uint64_t tail_at;
    uint64_t position;   /* of libarchive, in the made-up archive */
    pleat_status status; /* of the host's callbacks */
} wrapped_entry;

static size_t take_payload(wrapped_entry *entry, const void **bytes)
{
    if (entry->status == PLEAT_OK)
        entry->status = payload_want(&entry->in, 1);
    const size_t size = entry->status == PLEAT_OK ? payload_at_hand(&entry->in) : 0;
    *bytes = entry->in.io->next;
    payload_skip(&entry->in, size);
    return size;
}

/* What this hands out stays in place until the next call, as libarchive needs. It may seek to the
 * tail and back, but the payload can only be read in sequence. */
static la_ssize_t supply(struct archive *reader, void *data, const void **bytes)
{
    wrapped_entry *entry = data;
    (void)reader;
    const uint64_t into_tail = entry->position - entry->tail_at;
    size_t size = 0;
    if (entry->position == 0) {
        *bytes = entry->around.head;
        size = entry->around.head_size;
    } else if (entry->position >= entry->tail_at && into_tail < entry->around.tail_size) {
        *bytes = entry->around.tail + into_tail;
        size = entry->around.tail_size - (size_t)into_tail;
    } else if (entry->position == entry->tail_at - entry->in.left) {
        size = take_payload(entry, bytes);
    }
    entry->position += size;
    return entry->status == PLEAT_OK ? (la_ssize_t)size : ARCHIVE_FATAL;
}

static la_int64_t seek(struct archive *reader, void *data, la_int64_t offset, int whence)
{
    wrapped_entry *entry = data;
    (void)reader;
    const uint64_t end = entry->tail_at + entry->around.tail_size;
    entry->position = (uint64_t)offset + (whence == SEEK_END   ? end
                                          : whence == SEEK_CUR ? entry->position
                                                               : 0);
    return (la_int64_t)entry->position;
}

static pleat_status explain(pleat_call *call, struct archive *reader, const wrapped_entry *entry)
{
    if (entry->status != PLEAT_OK)
        return entry->status;
    const char *reason = archive_error_string(reader);
    pleat_fail(call, PLEAT_DAMAGED, reason != NULL ? reason : "the PPMd data is corrupt");
    call->message[strcspn(call->message, "\n")] = '\0';
    return archive_errno(reader) == ENOMEM ? PLEAT_NO_MEMORY : PLEAT_DAMAGED;
}

static bool enable_format(struct archive *reader, bool is_7z)
{
    if (is_7z)
        return archive_read_support_format_7zip(reader) == ARCHIVE_OK &&
               archive_read_set_seek_callback(reader, seek) == ARCHIVE_OK;
    return archive_read_support_format_zip_streamable(reader) == ARCHIVE_OK &&
           archive_read_set_format_option(reader, "zip", "ignorecrc32", "1") == ARCHIVE_OK;
}

/* A wrong size comes back as a mere warning, so anything but ARCHIVE_OK is a failure. */
static pleat_status unwrap(pleat_call *call, struct archive *reader, wrapped_entry *entry)
{
    struct archive_entry *unused;
    if (!enable_format(reader, entry->around.tail != NULL) ||
        archive_read_open(reader, entry, NULL, supply, NULL) != ARCHIVE_OK ||
        archive_read_next_header(reader, &unused) != ARCHIVE_OK)
        return explain(call, reader, entry);

    pleat_io *io = entry->in.io;
    for (uint64_t left = io->raw_size;;) {
        const void *raw = NULL;
        size_t size = 0;
        la_int64_t offset = 0;
        const int result = archive_read_data_block(reader, &raw, &size, &offset);
        if (result == ARCHIVE_EOF && left == 0)
            return PLEAT_OK;
        if (result != ARCHIVE_OK)
            return explain(call, reader, entry);
        if (size > left)
            return pleat_fail(call, PLEAT_DAMAGED, "the PPMd data goes on beyond the entry's size");
        left -= size;
        const pleat_status status = size > 0 ? io->write(io, raw, size) : PLEAT_OK;
        if (status != PLEAT_OK)
            return status;
    }
}

pleat_status ppmd_want_parameters(pleat_call *call, payload *in, size_t size)
{
    if (in->io->coded_size == PLEAT_SIZE_UNKNOWN || in->io->raw_size == PLEAT_SIZE_UNKNOWN)
        return pleat_fail(call, PLEAT_UNSUPPORTED, "PPMd is read only where its sizes are known");
    const pleat_status status = payload_want(in, size);
    if (status == PLEAT_OK && payload_at_hand(in) < size)
        return pleat_fail(call, PLEAT_DAMAGED, "the PPMd header ends early");
    return status;
}

pleat_status ppmd_check_model_size(pleat_call *call, uint64_t size)
{
    if (size > call->memory_limit)
        return pleat_fail(call, PLEAT_NO_MEMORY, "the PPMd model is larger than the memory limit");
    return PLEAT_OK;
}

pleat_status ppmd_decode_wrapped(pleat_call *call, payload in, wrapping around)
{
    wrapped_entry entry = {.around = around, .in = in, .tail_at = around.head_size + in.left};
    struct archive *reader = archive_read_new();
    if (reader == NULL)
        return pleat_fail(call, PLEAT_NO_MEMORY, "libarchive ran out of memory");
    const pleat_status status = unwrap(call, reader, &entry);
    archive_read_free(reader);
    return status;
}
