#include "archiver/containers/sevenzip/writer.h"

#include "archiver/containers/sevenzip/spool.h"
#include "archiver/write/blocks/order.h"
#include "archiver/write/disk.h"
#include "formats/base/memory_io.h"

#include <stdlib.h>
#include <unistd.h>

/* Up to this size a file is read at once, and may have changed its size without harm. */
enum { WHOLE_FILE_MAX = 4 << 20 };

typedef struct sevenzip_writer {
    archive_writer base;
    const pack_settings *settings;
    output *out;
    output scratch; /* in place of a pipe, since the first bytes are known last */
    scratch_file scratch_file;
    sevenzip_packer packer;
    content_spool spool;
    ARRAY(ordered_file) files; /* packed at the end, once their order is known */
    buffer content;
} sevenzip_writer;

static void free_writer(archive_writer *base)
{
    sevenzip_writer *self = (sevenzip_writer *)base;
    sevenzip_packer_free(&self->packer);
    spool_free(&self->spool);
    scratch_close(&self->scratch_file);
    output_free(&self->scratch);
    array_free(&self->files);
    buffer_free(&self->content);
    free(self);
}

static archive_writer *start(const pack_settings *settings, archive_reader *old, output *out,
                             failure *why)
{
    (void)old;
    sevenzip_writer *self = NEW(sevenzip_writer, why);
    if (self == NULL)
        return NULL;
    *self = (sevenzip_writer){.settings = settings,
                              .out = out,
                              .scratch = output_into(&self->scratch_file.storage),
                              .scratch_file = scratch_start(settings->scratch),
                              .spool = spool_start(settings)};
    if (sevenzip_packer_start(&self->packer, settings, out->seekable ? out : &self->scratch, why))
        return &self->base;
    free_writer(&self->base);
    return NULL;
}

/* Hidden names put all entries behind the password, so one entry that needs it decides for all. */
static bool take_password(sevenzip_writer *self, failure *why)
{
    return self->base.password.data == NULL ||
           sevenzip_packer_encrypt(&self->packer, self->base.password, why);
}

static bool add_file(archive_writer *base, const disk_file *file, const entry *replaces,
                     failure *why)
{
    (void)replaces;
    sevenzip_writer *self = (sevenzip_writer *)base;
    const ordered_file next = {.file = file, .position = (uint32_t)self->files.count};
    return take_password(self, why) && array_push(&self->files, next, why);
}

static bool pack_small(sevenzip_writer *self, const disk_file *file, entry described,
                       failure *outcome, failure *why)
{
    failure cause;
    if (!disk_read_whole(self->settings, file, WHOLE_FILE_MAX, &self->content, outcome, &cause)) {
        *why = *outcome = cause;
        return cause.kind != FAILURE_NO_MEMORY;
    }
    span_source content = span_source_of(span_of_buffer(&self->content));
    described.size = self->content.size;
    return sevenzip_packer_add(&self->packer, described, (entry_content){&content.source, 0},
                               outcome, why);
}

static bool pack_large(sevenzip_writer *self, const disk_file *file, entry described,
                       failure *outcome, failure *why)
{
    const int fd = disk_open(self->settings, file, outcome);
    if (fd < 0)
        return true;
    volumes content = volumes_of(fd, 0, file->size);
    const bool ok = sevenzip_packer_add(&self->packer, described,
                                        (entry_content){&content.source, 0}, outcome, why);
    if (outcome->kind == FAILURE_NONE)
        disk_note_change(fd, file, file->size, outcome);
    close(fd);
    return ok;
}

static bool pack_files(sevenzip_writer *self, failure *why)
{
    if (!order_for_blocks(self->files.items, self->files.count, why))
        return false;
    FOR_EACH (next, &self->files) {
        const disk_file *file = next->file;
        const entry described = pack_normalise(self->settings, disk_file_entry(file));
        const bool is_large = described.type == ENTRY_FILE && file->size >= WHOLE_FILE_MAX;
        failure outcome = {.kind = FAILURE_NONE};
        if (!(is_large ? pack_large : pack_small)(self, file, described, &outcome, why))
            return false;
        report_entry(self->settings->log, &described, &outcome);
    }
    return true;
}

static bool drain(archive_writer *base, failure *why)
{
    sevenzip_writer *self = (sevenzip_writer *)base;
    return spool_flush(&self->spool, &self->packer, why);
}

static sink *open_content(archive_writer *base, const entry *described, failure *why)
{
    sevenzip_writer *self = (sevenzip_writer *)base;
    return take_password(self, why) ? spool_open(&self->spool, described, why) : NULL;
}

static bool close_content(archive_writer *base, bool is_sound, failure *why)
{
    sevenzip_writer *self = (sevenzip_writer *)base;
    return spool_close(&self->spool, is_sound, why) &&
           (self->spool.open.entry.supersedes || drain(base, why));
}

static bool add_content(archive_writer *base, const entry *described, span content, failure *why)
{
    sink *to = open_content(base, described, why);
    return to != NULL && to->write(to, content.data, content.size, why) &&
           close_content(base, true, why);
}

static bool send_scratch(sevenzip_writer *self, failure *why)
{
    source *written = &self->scratch_file.storage.source;
    return output_flush(&self->scratch, why) &&
           output_copy_now(self->out, written, 0, self->scratch.position, why);
}

static bool finish(archive_writer *base, span comment, write_totals *totals, failure *why)
{
    (void)comment;
    sevenzip_writer *self = (sevenzip_writer *)base;
    if (!drain(base, why) || !pack_files(self, why) ||
        !sevenzip_packer_finish(&self->packer, why) ||
        !(self->out->seekable ? output_flush(self->out, why) : send_scratch(self, why)))
        return false;
    *totals = (write_totals){.entries = self->packer.ledger.entries.count,
                             .archive_size = self->out->position};
    return true;
}

const writer_calls sevenzip_writer_calls = {.start = start,
                                            .add_file = add_file,
                                            .add_content = add_content,
                                            .open_content = open_content,
                                            .close_content = close_content,
                                            .drain = drain,
                                            .finish = finish,
                                            .free = free_writer};
