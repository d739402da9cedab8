/* The entries that the libarchive module gives. A format that needs more begins its own struct with
 * this one, and replaces some of the calls. */
#ifndef PLEAT_ARCHIVER_CONTAINERS_FOREIGN_LIBARCHIVE_STREAM_H
#define PLEAT_ARCHIVER_CONTAINERS_FOREIGN_LIBARCHIVE_STREAM_H

#include "archiver/read/stream/entry_stream.h"
#include "formats/code_pages/name_decoder.h"
#include "formats/foreign/decompressor.h"
#include "formats/foreign/foreign.h"

typedef struct libarchive_stream {
    entry_stream base;
    archive_input *in;
    const foreign_module *module;
    foreign_reader *reader;
    name_decoder names;
    entry current;
    buffer name;
    buffer target;
    failure flaw; /* the first one, for the end */
} libarchive_stream;

/* `size` is that of the format's own struct, whose other fields are zeroed. NULL on failure. */
void *libarchive_stream_new(size_t size, archive_input *in, failure *why);
/* Starts to read at the input's position. If that fails, or `self` is NULL, it is closed and the
 * result is NULL. */
entry_stream *libarchive_stream_begin(libarchive_stream *self, file_format kind, failure *why);
/* Starts afresh, and keeps any flaw that was found so far. */
bool libarchive_stream_restart(libarchive_stream *self, file_format kind, failure *why);

/* The default calls. */
bool libarchive_stream_next(entry_stream *base, const entry **next, failure *why);
bool libarchive_stream_read(entry_stream *base, sink *to, failure *why);
void libarchive_stream_close(entry_stream *base);

/* For the formats whose headers pleat reads itself. */
foreign_decompressor_finder libarchive_decompressor;

#endif
