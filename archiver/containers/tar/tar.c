#include "archiver/containers/all.h"
#include "archiver/containers/tar/from_content.h"
#include "archiver/containers/tar/from_disk.h"
#include "archiver/containers/tar/from_old.h"
#include "archiver/containers/tar/preload.h"
#include "archiver/containers/tar/reader.h"

#include <stdlib.h>

typedef struct tar_writer {
    archive_writer base;
    member_output out;
    disk_members files;
    preloader ahead;
    content_members contents;
    old_members old;
} tar_writer;

static void free_writer(archive_writer *base)
{
    tar_writer *self = (tar_writer *)base;
    preloader_free(&self->ahead);
    old_members_free(&self->old);
    content_members_free(&self->contents);
    disk_members_free(&self->files);
    member_output_free(&self->out);
    free(self);
}

static archive_writer *start(const pack_settings *settings, archive_reader *old, output *out,
                             failure *why)
{
    tar_writer *self = NEW(tar_writer, why);
    if (self == NULL)
        return NULL;
    const bool ok = member_output_start(&self->out, settings, out, why);
    self->base.can_link = true;
    self->files = disk_members_start(&self->out);
    self->contents = content_members_start(&self->out);
    if (ok && preloader_start(&self->ahead, &self->files, why) &&
        (old == NULL || old_members_start(&self->old, (tar_archive *)old, &self->out, why)))
        return &self->base;
    free_writer(&self->base);
    return NULL;
}

static bool add_file(archive_writer *base, const disk_file *file, const entry *replaces,
                     failure *why)
{
    tar_writer *self = (tar_writer *)base;
    if (replaces == NULL)
        return preloader_add(&self->ahead, file, why);
    bool is_written;
    return preloader_flush(&self->ahead, why) &&
           disk_members_add(&self->files, file, true, &is_written, why) &&
           (is_written || old_members_keep(&self->old, replaces, why));
}

/* A file that is otherwise unchanged may have become a hard link, or ceased to be one. */
static bool keep(archive_writer *base, const entry *kept, const disk_file *file, failure *why)
{
    tar_writer *self = (tar_writer *)base;
    if (!preloader_flush(&self->ahead, why))
        return false;
    if (file == NULL)
        return old_members_keep(&self->old, kept, why);
    if (file->has_other_names ? disk_members_first_name(&self->files, file) != NULL
                              : old_members_is_link(&self->old, kept))
        return add_file(base, file, kept, why);
    return old_members_keep(&self->old, kept, why) &&
           disk_members_note_name(&self->files, file, why);
}

static bool add_content(archive_writer *base, const entry *described, span content, failure *why)
{
    tar_writer *self = (tar_writer *)base;
    return preloader_flush(&self->ahead, why) &&
           content_members_add(&self->contents, described, content, why);
}

static sink *open_content(archive_writer *base, const entry *described, failure *why)
{
    tar_writer *self = (tar_writer *)base;
    return preloader_flush(&self->ahead, why)
               ? content_members_open(&self->contents, described, why)
               : NULL;
}

static bool close_content(archive_writer *self, bool is_sound, failure *why)
{
    return content_members_close(&((tar_writer *)self)->contents, is_sound, why);
}

static bool finish(archive_writer *base, span comment, write_totals *totals, failure *why)
{
    (void)comment;
    tar_writer *self = (tar_writer *)base;
    if (!preloader_flush(&self->ahead, why) || !old_members_finish(&self->old, why) ||
        !member_output_finish(&self->out, why))
        return false;
    *totals = (write_totals){.entries = self->out.count, .archive_size = self->out.out->position};
    return true;
}

static const reader_calls reads = {.open = tar_archive_open,
                                   .unpack = sequential_reader_unpack,
                                   .is_whole = sequential_reader_is_whole,
                                   .map_content = tar_map_content,
                                   .close = tar_archive_close};

static const writer_calls writes = {.start = start,
                                    .add_file = add_file,
                                    .keep = keep,
                                    .add_content = add_content,
                                    .open_content = open_content,
                                    .close_content = close_content,
                                    .finish = finish,
                                    .free = free_writer};

const container tar_container = {
    .name = "tar",
    .abilities = KEEPS_FILE_SYSTEM,
    .reads = &reads,
    .writes = &writes,
    .updates = &(const update_calls){.read_catalog = tar_archive_read_catalog}};

const container read_only_tar_container = {
    .name = "tar in this compression", .abilities = KEEPS_FILE_SYSTEM, .reads = &reads};
