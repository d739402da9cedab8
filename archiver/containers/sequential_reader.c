#include "archiver/containers/sequential_reader.h"

#include <stdlib.h>

archive_reader *sequential_reader_open(size_t size, archive_input *in, entry_stream_opener *open,
                                       failure *why)
{
    sequential_reader *reader = calloc(1, size);
    entry_stream *entries = reader != NULL || fail_memory(why) ? open(in, why) : NULL;
    if (entries == NULL) {
        free(reader);
        return NULL;
    }
    *reader =
        (sequential_reader){{.in = in, .hides_names = entries->hides_names}, {in, entries, open}};
    return &reader->base;
}

bool sequential_reader_unpack(archive_reader *self, const unpack_settings *settings, consumer *to,
                              failure *why)
{
    return unpack_sequential(&((sequential_reader *)self)->archive, settings, to, why);
}

bool sequential_reader_is_whole(archive_reader *self)
{
    const sequential_archive *from = &((sequential_reader *)self)->archive;
    failure ignored;
    for (const entry *next; from->entries->next(from->entries, &next, &ignored);) {
        if (next == NULL)
            return sequential_check_end(from, &ignored);
    }
    return false;
}

void sequential_reader_close(archive_reader *self)
{
    entry_stream *entries = ((sequential_reader *)self)->archive.entries;
    entries->close(entries);
    free(self);
}

const reader_calls sequential_reader_calls = {.unpack = sequential_reader_unpack,
                                              .is_whole = sequential_reader_is_whole,
                                              .close = sequential_reader_close};
