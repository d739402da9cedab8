#include "archiver/containers/sevenzip/spool.h"

typedef struct waiting_entry {
    entry entry;
    uint64_t offset;
} waiting_entry;

content_spool spool_start(scratch_content content)
{
    return (content_spool){.file = scratch_start(content)};
}

sink *spool_open(content_spool *self, const entry *described, failure *why)
{
    self->open = *described;
    self->open.metadata = NULL;
    self->open.name = arena_text(&self->names, described->name, described->name_length, why);
    self->open_start = self->file.size;
    return self->open.name != NULL ? &self->file.sink : NULL;
}

bool spool_close(content_spool *self, bool is_sound, failure *why)
{
    if (!is_sound)
        return true;
    waiting_entry next = {self->open, self->open_start};
    next.entry.size = self->file.size - self->open_start;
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
    storage *saved = &self->file.storage;
    for (size_t i = 0; i < self->waiting.size / sizeof(waiting_entry); i++) {
        const waiting_entry *next = (const waiting_entry *)self->waiting.data + i;
        failure outcome = {.kind = FAILURE_NONE};
        if (!sevenzip_packer_add(to, pack_normalise(to->settings, next->entry),
                                 (entry_content){&saved->source, next->offset}, &outcome, why))
            return false;
        if (outcome.kind != FAILURE_NONE) {
            *why = outcome;
            return false;
        }
        report_entry(to->settings->log, &next->entry, &outcome);
    }
    self->waiting.size = 0;
    name_table_free(&self->places);
    self->places = (name_table){0};
    return saved->truncate(saved, 0, why);
}

void spool_free(content_spool *self)
{
    scratch_close(&self->file);
    buffer_free(&self->waiting);
    name_table_free(&self->places);
    arena_free(&self->names);
}
