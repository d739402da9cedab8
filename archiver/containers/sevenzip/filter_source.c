#include "archiver/containers/sevenzip/filter_source.h"

static bool filter_more(filter_source *self, failure *why)
{
    self->plain.size = self->given = 0;
    if (!input_fill(self->from, 1, why))
        return false;
    const span bytes = input_at_hand(self->from);
    input_consume(self->from, bytes.size);
    self->has_ended = bytes.size == 0;
    return self->has_ended
               ? filter_stream_finish(&self->filter, why)
               : self->filter.sink.write(&self->filter.sink, bytes.data, bytes.size, why);
}

static bool read_plain(source *base, uint64_t offset, uint8_t *to, size_t size, size_t *got,
                       failure *why)
{
    (void)offset;
    filter_source *self = (filter_source *)base;
    while (self->given == self->plain.size && !self->has_ended) {
        if (!filter_more(self, why))
            return false;
    }
    *got = min_size(size, self->plain.size - self->given);
    if (*got > 0)
        memcpy(to, self->plain.data + self->given, *got);
    self->given += *got;
    return true;
}

/* Delta has its distance less one, and a branch filter may have the address of its first byte. */
static bool apply_properties(filter_stream *filter, const sevenzip_coder *described, failure *why)
{
    const span properties = described->properties;
    const pleat_filter *own = filter->filter->filter;
    if (described->method != SEVENZIP_DELTA) {
        if (properties.size == sizeof(uint32_t))
            filter->cursor.position = get32(properties.data);
        if (properties.size == sizeof(uint32_t) || properties.size == 0)
            return true;
    } else if (properties.size == 1 && option_count(own->options) > 0) {
        filter->options[0] = properties.data[0] + 1;
        if (filter->options[0] >= own->options[0]->min &&
            filter->options[0] <= own->options[0]->max)
            return true;
    }
    return fail(why, FAILURE_UNSUPPORTED, "the filter %s has settings of an unknown form",
                own->name);
}

bool filter_source_open(filter_source *self, const installed_filter *filter,
                        const sevenzip_coder *described, input *from, uint64_t memory_limit,
                        failure *why)
{
    *self = (filter_source){.source = {read_plain}, .from = from};
    self->gather = collector_start(&self->plain, UINT64_MAX);
    return filter_stream_start(&self->filter, filter, FILTER_DECODE, memory_limit,
                               &self->gather.sink, why) &&
           apply_properties(&self->filter, described, why);
}

void filter_source_close(filter_source *self)
{
    filter_stream_free(&self->filter);
    buffer_free(&self->plain);
}
