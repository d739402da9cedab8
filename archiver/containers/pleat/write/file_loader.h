/* Reads and hashes small files in batches ahead of the packing; if many, on several cores. */
#ifndef PLEAT_ARCHIVER_CONTAINERS_PLEAT_WRITE_FILE_LOADER_H
#define PLEAT_ARCHIVER_CONTAINERS_PLEAT_WRITE_FILE_LOADER_H

#include "archiver/containers/pleat/write/queued_file.h"
#include "archiver/pipeline/pipeline.h"

typedef struct loaded_file {
    bool is_streamed; /* large or sparse, so the caller reads it; no other field is set */
    failure error;    /* why the file is left out, or FAILURE_NONE */
    failure remark;   /* a problem in spite of which the file is packed, or FAILURE_NONE */
    metadata fields;
    span bytes;                  /* a regular file's content, or a link's target */
    uint8_t digest[DIGEST_SIZE]; /* of a regular file */
} loaded_file;

typedef struct file_loader {
    const pack_settings *settings;
    queued_file *const *order;
    size_t count;
    size_t submitted; /* how many files of `order` have been put into jobs */
    pipeline *line;
    struct loader_worker *workers;
    unsigned threads;
    struct load_job *current;
    size_t taken; /* how many of the current job's files loader_next() has returned */
} file_loader;

/* The struct must not move. Free it whatever the result. */
bool loader_start(file_loader *self, const pack_settings *settings, queued_file *const *order,
                  size_t count, failure *why);
void loader_free(file_loader *self);

/* Returns the next file of `order`, which must have one left. Valid until the next call. */
loaded_file *loader_next(file_loader *self);

/* Reads a file's metadata. `fd` is the open file, or -1. */
void load_metadata(const pack_settings *settings, metadata_reader *reader, const disk_file *file,
                   int fd, arena *pool, loaded_file *into);

#endif
