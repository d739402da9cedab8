/* A file as the host would meet it: one of the author's, a damaged copy of one, or built-in data.
 * It is read on demand, so its size does not matter. */
#ifndef PLEAT_CONFORMANCE_SAMPLE_FILE_H
#define PLEAT_CONFORMANCE_SAMPLE_FILE_H

#include "archiver/conformance/rig.h"

/* The content is the first `disk_size` bytes on disk and then `tail`, with one byte perhaps
 * altered. A copy of the struct with other values is a damaged copy of the file, and owns nothing.
 */
typedef struct sample_file {
    const char *name;
    int fd;         /* -1 for built-in data */
    uint32_t depth; /* 1 if it is offered as the inner file of an unwrapped one */
    uint64_t disk_size;
    buffer tail;
    uint64_t altered_at;
    uint8_t flipped_bits; /* of the byte at altered_at */
} sample_file;

sample_file sample_file_open(const rig *test, const char *path);
/* Opens a file of the census, at the depth at which it was recognised. */
sample_file sample_file_chosen(const rig *test, const chosen_file *chosen);
sample_file sample_file_built_in(const rig *test, sample_kind kind, size_t size);
void sample_file_close(sample_file *file);

static inline uint64_t sample_file_size(const sample_file *file)
{
    return file->disk_size + file->tail.size;
}

/* Gives up to `limit` bytes from a position inside the file. The caller frees them. */
buffer sample_file_read(const rig *test, const sample_file *file, uint64_t position, size_t limit);

buffer sample_make(const rig *test, sample_kind kind, size_t size);

#endif
