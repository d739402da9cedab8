/* Where an archive's bytes are: in a file, in the parts of a split one, or in a pipe. */
#ifndef PLEAT_ARCHIVER_READ_INPUT_ARCHIVE_SOURCE_H
#define PLEAT_ARCHIVER_READ_INPUT_ARCHIVE_SOURCE_H

#include "archiver/fs/scratch_file.h"

#include <stdatomic.h>
#include <sys/stat.h>

/* Reads a pipe, and keeps a copy of its first bytes in a scratch file. */
typedef struct pipe_recorder {
    source source;
    pipe_source pipe;
    scratch_file copy;
    atomic_bool is_complete; /* the copy has all that was read so far */
} pipe_recorder;

typedef struct archive_source {
    const char *path;    /* "-" is standard input */
    char name[PATH_MAX]; /* the path, less the counter if it is that of a part */
    int fd;
    struct stat status;
    bool is_locked; /* this process holds a lock on the file, through the descriptor it gave */
    bool can_seek;
    bool is_borrowed;
    volumes file;           /* the bytes, if `can_seek` */
    pipe_recorder recorder; /* the bytes, unless `can_seek` */
    scratch_file spool;     /* backs `file` once a pipe has been saved */
} archive_source;

/* Reads through a duplicate of `fd`, or opens `path` if `fd` is -1. The struct must not move. Close
 * it whatever the result. */
bool archive_source_open(archive_source *from, const char *path, int fd, failure *why);
/* Reads parts that belong to the caller. */
void archive_source_borrow(archive_source *from, const char *name, const volumes *parts);

/* Lets a pipe be read again, within a bound. Call it before the first read. */
void archive_source_record(archive_source *from);
/* The bytes for a second reading. False for a pipe of which no complete copy was kept. */
bool archive_source_again(archive_source *from, volumes *bytes);
/* Saves all of a pipe, which `in` has begun to read, so that it can seek. */
bool archive_source_spool(archive_source *from, input *in, failure *why);

void archive_source_close(archive_source *from);

#endif
