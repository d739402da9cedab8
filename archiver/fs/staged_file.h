/* A file that is written under a temporary name, and gets its real one only when it is whole. */
#ifndef PLEAT_ARCHIVER_STAGED_FILE_H
#define PLEAT_ARCHIVER_STAGED_FILE_H

#include "archiver/pipeline/interrupt.h"
#include "formats/base/failure.h"

#include <sys/types.h>

typedef struct staged_file {
    temporary_name temporary;
    int fd;
    bool exists;
} staged_file;

/* The struct must not move, and `folder` must stay open, until the file is placed or discarded. */
bool staged_file_create(staged_file *file, int folder, mode_t mode, failure *why);
/* Closes and renames it. On failure it is discarded. */
bool staged_file_place(staged_file *file, const char *name, bool may_replace, failure *why);
/* Does nothing after the file was placed, or to a zeroed struct. */
void staged_file_discard(staged_file *file);

/* Sets errno if it fails. */
bool rename_unless_taken(int folder, const char *from, const char *to);
/* A name that is almost certainly free. */
void temporary_name_pick(temporary_name *temporary, int folder);

#endif
