#include "archiver/containers/sevenzip/spool.h"

#include "archiver/fs/staged_file.h"

#include <unistd.h>

typedef struct waiting_entry {
    entry entry;
    uint64_t offset;
} waiting_entry;

static bool blame_tmpdir(failure *why)
{
    failure_prefix(why, "saving content in TMPDIR");
    return false;
}

static bool save(sink *base, const uint8_t *data, size_t size, failure *why)
{
    return output_write(&((content_spool *)base)->file, data, size, why) || blame_tmpdir(why);
}

content_spool spool_start(void)
{
    return (content_spool){.sink = {save}, .file = {.fd = -1, .seekable = true}};
}

sink *spool_open(content_spool *self, const entry *described, failure *why)
{
    if (self->file.fd < 0 && (self->file.fd = open_scratch_file(why)) < 0)
        return NULL;
    self->open = *described;
    self->open.metadata = NULL;
    self->open.name = arena_text(&self->names, described->name, described->name_length, why);
    self->open_start = self->file.position;
    return self->open.name != NULL ? &self->sink : NULL;
}

bool spool_close(content_spool *self, bool is_sound, failure *why)
{
    if (!is_sound)
        return output_rewind(&self->file, self->open_start, why);
    waiting_entry next = {self->open, self->open_start};
    next.entry.size = self->file.position - self->open_start;
    const uint32_t *earlier =
        name_table_find(&self->places, next.entry.name, next.entry.name_length);
    if (earlier != NULL) {
        ((waiting_entry *)self->waiting.data)[*earlier] = next;
        return true;
    }
    return name_table_set(&self->places, next.entry.name, next.entry.name_length,
                          (uint32_t)(self->waiting.size / sizeof next), why) &&
           buffer_append(&self->waiting, &next, sizeof next, why);
}

bool spool_flush(content_spool *self, sevenzip_packer *to, failure *why)
{
    if (self->waiting.size == 0)
        return true;
    if (!output_flush(&self->file, why))
        return blame_tmpdir(why);
    volumes saved = volumes_of(self->file.fd, 0, self->file.position);
    for (size_t i = 0; i < self->waiting.size / sizeof(waiting_entry); i++) {
        const waiting_entry *next = (const waiting_entry *)self->waiting.data + i;
        failure outcome = {.kind = FAILURE_NONE};
        if (!sevenzip_packer_add(to, pack_normalise(to->settings, next->entry),
                                 (entry_content){&saved.source, next->offset}, &outcome, why))
            return false;
        if (outcome.kind != FAILURE_NONE) {
            *why = outcome;
            return blame_tmpdir(why);
        }
        report_entry(to->settings->log, &next->entry, &outcome);
    }
    self->waiting.size = 0;
    name_table_free(&self->places);
    self->places = (name_table){0};
    return output_rewind(&self->file, 0, why);
}

void spool_free(content_spool *self)
{
    if (self->file.fd >= 0)
        close(self->file.fd);
    output_free(&self->file);
    buffer_free(&self->waiting);
    name_table_free(&self->places);
    arena_free(&self->names);
}
