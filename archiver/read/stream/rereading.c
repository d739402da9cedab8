#include "archiver/read/stream/rereading.h"

enum { MAX_KEPT_CONTENT = 16 << 20 };

typedef struct keeping_sink {
    sink sink;
    sink *to;
    buffer *copy;
} keeping_sink;

static bool keep_and_pass_on(sink *base, const uint8_t *data, size_t size, failure *why)
{
    const keeping_sink *self = (keeping_sink *)base;
    return self->to->write(self->to, data, size, why) && buffer_append(self->copy, data, size, why);
}

static bool read_content(entry_stream *base, sink *to, failure *why)
{
    rereading *self = (rereading *)base;
    if (self->state == CONTENT_KEPT)
        return self->content.size == 0 ||
               to->write(to, self->content.data, self->content.size, why);
    const bool keeps = entry_data_size(self->current) <= MAX_KEPT_CONTENT;
    keeping_sink keeper = {{keep_and_pass_on}, to, &self->content};
    self->content.size = 0;
    const bool ok = self->entries->read_content(self->entries, keeps ? &keeper.sink : to, why);
    self->state = ok && keeps ? CONTENT_KEPT : CONTENT_GONE;
    return ok;
}

rereading rereading_of(const archive_input *first, entry_stream_opener *open)
{
    return (rereading){.stream = {.read_content = read_content}, .first = first, .open = open};
}

void rereading_stop(rereading *self)
{
    if (self->entries != NULL)
        self->entries->close(self->entries);
    archive_input_close(&self->in);
    buffer_free(&self->content);
    *self = rereading_of(self->first, self->open);
}

const entry *rereading_fetch(rereading *self, uint64_t number)
{
    if (number + 1 < self->count ||
        (number + 1 == self->count && (self->current == NULL || self->state == CONTENT_GONE)))
        rereading_stop(self);
    if (self->entries == NULL && self->obstacle.kind == FAILURE_NONE) {
        failure why;
        if (!archive_input_reopen(&self->in, self->first, &why) ||
            (self->entries = self->open(&self->in, &why)) == NULL)
            self->obstacle = why;
    }
    while (self->entries != NULL && self->obstacle.kind == FAILURE_NONE && self->count <= number) {
        failure why;
        self->state = CONTENT_UNREAD;
        if (self->entries->next(self->entries, &self->current, &why) &&
            (self->current != NULL ||
             fail(&why, FAILURE_CHANGED, "the archive changed while it was being read"))) {
            self->count++;
        } else {
            self->current = NULL;
            self->obstacle = why;
        }
    }
    return self->current;
}
