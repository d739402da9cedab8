#include "archiver/containers/sevenzip/spool.h"

#include "formats/base/memory_io.h"

/* The spool takes at most 16 MiB, and a sixteenth of the memory allowed. */
enum { MAX_MEMORY = 16 << 20, MEMORY_DIVISOR = 16 };

static bool write_content(sink *base, const uint8_t *data, size_t size, failure *why)
{
    content_spool *self = (content_spool *)base;
    spooled_entry *open = &self->open;
    if (!open->is_in_file && size > self->memory_limit - self->memory.size) {
        const span so_far = {self->memory.data + open->offset, (size_t)open->entry.size};
        self->memory.size -= so_far.size;
        *open = (spooled_entry){open->entry, .is_in_file = true, .offset = self->file.size};
        if (!scratch_append(&self->file, so_far, why))
            return false;
    }
    open->entry.size += size;
    return open->is_in_file ? scratch_append(&self->file, (span){data, size}, why)
                            : buffer_append(&self->memory, data, size, why);
}

content_spool spool_start(const pack_settings *settings)
{
    return (content_spool){.sink = {write_content},
                           .memory_limit =
                               min_size(MAX_MEMORY, settings->allowed.memory / MEMORY_DIVISOR),
                           .file = scratch_start(settings->scratch)};
}

sink *spool_open(content_spool *self, const entry *described, failure *why)
{
    self->open = (spooled_entry){*described, .offset = self->memory.size};
    entry *own = &self->open.entry;
    own->size = 0;
    own->metadata = NULL;
    own->name = arena_text(&self->names, described->name, described->name_length, why);
    return own->name != NULL && buffer_reserve(&self->memory, 1, why) ? &self->sink : NULL;
}

bool spool_close(content_spool *self, bool is_sound, failure *why)
{
    if (!is_sound)
        return true;
    const entry *own = &self->open.entry;
    const uint32_t *earlier = name_table_find(&self->places, own->name, own->name_length);
    if (earlier != NULL) {
        self->waiting.items[*earlier] = self->open;
        return true;
    }
    return name_table_set(&self->places, own->name, own->name_length, (uint32_t)self->waiting.count,
                          why) &&
           array_push(&self->waiting, self->open, why);
}

bool spool_flush(content_spool *self, sevenzip_packer *to, failure *why)
{
    storage *saved = &self->file.storage;
    span_source memory = span_source_of(span_of_buffer(&self->memory));
    FOR_EACH (next, &self->waiting) {
        const entry_content content = {next->is_in_file ? &saved->source : &memory.source,
                                       next->offset};
        failure outcome = {.kind = FAILURE_NONE};
        if (!sevenzip_packer_add(to, pack_normalise(to->settings, next->entry), content, &outcome,
                                 why))
            return false;
        if (outcome.kind != FAILURE_NONE)
            return fail_as(why, &outcome);
        report_entry(to->settings->log, &next->entry, &outcome);
    }
    self->waiting.count = self->memory.size = 0;
    name_table_free(&self->places);
    return self->file.size == 0 || saved->truncate(saved, 0, why);
}

void spool_free(content_spool *self)
{
    scratch_close(&self->file);
    buffer_free(&self->memory);
    array_free(&self->waiting);
    name_table_free(&self->places);
    arena_free(&self->names);
}
