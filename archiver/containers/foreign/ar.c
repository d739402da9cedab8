/* libarchive takes any end that is too short for a header for the end of an ar archive. */
#include "archiver/containers/foreign/libarchive_stream.h"
#include "archiver/containers/foreign/openers.h"

static bool next_entry(entry_stream *base, const entry **next, failure *why)
{
    const archive_input *in = ((libarchive_stream *)base)->in;
    /* One byte may be padding. */
    return libarchive_stream_next(base, next, why) &&
           (*next != NULL || input_position(in->content) + 1 >= archive_input_size(in) ||
            fail_truncated(why));
}

entry_stream *ar_stream_open(archive_input *in, failure *why)
{
    libarchive_stream *self = libarchive_stream_new(sizeof *self, in, why);
    if (self != NULL)
        self->base.next = next_entry;
    return libarchive_stream_begin(self, FORMAT_AR, why);
}
