#include "archiver/containers/dry_writer.h"

#include "archiver/write/disk.h"

#include <stdlib.h>
#include <unistd.h>

typedef struct dry_writer {
    archive_writer base;
    const pack_settings *settings;
    entry open;
} dry_writer;

static bool report_done(archive_writer *self, const entry *described)
{
    report_entry(((dry_writer *)self)->settings->log, described, &(failure){.kind = FAILURE_NONE});
    return true;
}

static archive_writer *start(const pack_settings *settings, archive_reader *old, output *out,
                             failure *why)
{
    (void)old;
    (void)out;
    dry_writer *self = NEW(dry_writer, why);
    if (self == NULL)
        return NULL;
    *self = (dry_writer){.base = {.can_link = true}, .settings = settings};
    return &self->base;
}

/* A file that could not be opened would be left out. */
static bool add_file(archive_writer *self, const disk_file *file, const entry *replaces,
                     failure *why)
{
    (void)replaces;
    const pack_settings *settings = ((dry_writer *)self)->settings;
    const entry described = disk_file_entry(file);
    if (described.type == ENTRY_FILE) {
        const int fd = disk_open(settings, file, why);
        if (fd < 0) {
            report_entry(settings->log, &described, why);
            return true;
        }
        close(fd);
    }
    return report_done(self, &described);
}

static bool keep(archive_writer *self, const entry *kept, const disk_file *file, failure *why)
{
    (void)file;
    (void)why;
    return report_done(self, kept);
}

static bool copy(archive_writer *self, archive_reader *from, const entry *original,
                 const char *new_name, failure *why)
{
    (void)from;
    (void)why;
    const entry copied = entry_renamed(*original, new_name);
    return report_done(self, &copied);
}

static bool add_content(archive_writer *self, const entry *described, span content, failure *why)
{
    (void)content;
    (void)why;
    return report_done(self, described);
}

static sink *open_content(archive_writer *self, const entry *described, failure *why)
{
    (void)why;
    ((dry_writer *)self)->open = *described;
    return &null_sink;
}

static bool close_content(archive_writer *self, bool is_sound, failure *why)
{
    (void)why;
    return !is_sound || report_done(self, &((dry_writer *)self)->open);
}

static void free_writer(archive_writer *self)
{
    free(self);
}

/* It has nothing to finish. */
const writer_calls dry_writer_calls = {.start = start,
                                       .add_file = add_file,
                                       .keep = keep,
                                       .copy = copy,
                                       .add_content = add_content,
                                       .open_content = open_content,
                                       .close_content = close_content,
                                       .free = free_writer};
