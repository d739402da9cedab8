/* Where bytes go, and a buffered file that can go back on what it wrote. */
#ifndef PLEAT_FORMATS_OUTPUT_H
#define PLEAT_FORMATS_OUTPUT_H

#include "formats/base/split_storage.h"

typedef struct sink {
    bool (*write)(struct sink *self, const uint8_t *data, size_t size, failure *why);
} sink;

/* Whatever writes a stream from its start to its end. */
typedef struct stream_producer {
    bool (*run)(struct stream_producer *self, sink *to, failure *why);
} stream_producer;

bool write_all(int fd, const uint8_t *data, size_t size, failure *why);

/* An unbuffered descriptor. */
typedef struct fd_sink {
    sink sink;
    int fd;
} fd_sink;

fd_sink fd_sink_of(int fd);
/* Takes whatever it is given, and keeps nothing. It has no state, so all threads share it. */
extern sink null_sink;
/* The same as a storage, from which only zeros are read back. */
extern storage null_storage;
/* All the rest of the input. */
bool input_pour(input *in, sink *to, failure *why);

typedef struct output {
    int fd;
    storage *backing;     /* takes the place of the descriptor, unless it is NULL */
    split_storage *parts; /* the backing, where that is kept in parts; else NULL */
    bool seekable;        /* a file of our own, which began empty and is also open for reading */
    uint64_t position;    /* counts what is pending too */
    buffer pending;
    /* A copy that is put off, so that neighbours become one system call. */
    volumes *copy_from;
    uint64_t copy_offset;
    uint64_t copy_size;
} output;

static inline output output_into(storage *backing)
{
    return (output){.fd = -1, .backing = backing, .seekable = true};
}

bool output_write(output *out, const uint8_t *data, size_t size, failure *why);
/* `from` must stay open until the next flush. */
bool output_copy(output *out, volumes *from, uint64_t offset, uint64_t size, failure *why);
/* Copies from any source, which need not last beyond the call. */
bool output_copy_now(output *out, source *from, uint64_t offset, uint64_t size, failure *why);
bool output_flush(output *out, failure *why);
void output_free(output *out);

/* These need a seekable output. */
bool output_patch(output *out, uint64_t offset, const uint8_t *data, size_t size, failure *why);
bool output_rewind(output *out, uint64_t offset, failure *why);
bool output_repeat(output *out, uint64_t offset, uint64_t size, failure *why);
/* Reads back what has been flushed. The result may point into `room`. */
source *output_written(const output *out, volumes *room);

#endif
