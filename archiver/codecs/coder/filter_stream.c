#include "archiver/codecs/coder/filter_stream.h"

#include "archiver/codecs/coder/steps.h"

/* Small enough to stay in the cache between the copy, the filter and the next sink. */
enum { PART_SIZE = 128 << 10 };

static bool filter_pending(filter_stream *self, failure *why)
{
    buffer *pending = &self->pending;
    pleat_call call = {.options = self->options};
    if (!coder_prepare(&self->coder, &call,
                       invoke_filter_workspace_size(self->filter, pending->size), why))
        return false;
    const pleat_status status = invoke_filter(self->filter, self->direction, &call, &self->cursor,
                                              pending->data, pending->size);
    if (!coder_explain(self->filter->filter->name, &call, status, why))
        return false;
    const size_t finished = pending->size - self->cursor.unfinished;
    if (finished > 0 && !self->to->write(self->to, pending->data, finished, why))
        return false;
    self->cursor.position += finished;
    pending->size -= finished;
    memmove(pending->data, pending->data + finished, pending->size);
    return true;
}

static bool write_filtered(sink *to, const uint8_t *data, size_t size, failure *why)
{
    filter_stream *self = (filter_stream *)to;
    for (size_t at = 0; at < size; at += PART_SIZE) {
        if (!buffer_append(&self->pending, data + at, min_size(PART_SIZE, size - at), why) ||
            !filter_pending(self, why))
            return false;
    }
    return true;
}

bool filter_stream_start(filter_stream *self, const installed_filter *filter,
                         filter_direction direction, uint64_t memory_limit, sink *to, failure *why)
{
    *self = (filter_stream){.sink = {write_filtered},
                            .to = to,
                            .filter = filter,
                            .direction = direction,
                            .coder = coder_start(memory_limit)};
    const pleat_filter *own = filter->filter;
    for (size_t i = 0; i < option_count(own->options); i++)
        self->options[i] = own->options[i]->default_value;
    return own->is_resumable ||
           fail(why, FAILURE_UNSUPPORTED, "the filter %s works only on whole blocks", own->name);
}

bool filter_stream_finish(filter_stream *self, failure *why)
{
    const size_t size = self->pending.size;
    self->pending.size = 0;
    return size == 0 || self->to->write(self->to, self->pending.data, size, why);
}

void filter_stream_free(filter_stream *self)
{
    buffer_free(&self->pending);
    coder_free(&self->coder);
}
