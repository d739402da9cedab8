/* Stores what has become of a file's segments, and makes the file's row from them. */
#ifndef PLEAT_ARCHIVER_CONTAINERS_PLEAT_UNWRAP_ASSEMBLY_H
#define PLEAT_ARCHIVER_CONTAINERS_PLEAT_UNWRAP_ASSEMBLY_H

#include "archiver/containers/pleat/unwrap/intake.h"

/* An inner file that has not ended, and so has no row yet. */
typedef struct open_file {
    bool is_open;
    intake_writer writer;
    size_t first_slice; /* none before this one refers to it */
    buffer tail;        /* its last bytes, to check an overlap against */
} open_file;

typedef struct assembly {
    segment_receiver receiver;
    intake *inner; /* that of the next depth */

    /* The rest is of the file that the latest segment belongs to. */
    buffer name;
    ARRAY(segment_row) segments;
    ARRAY(content_slice) slices;
    open_file open;
    content_writer wrapped; /* all segments that stay as they are, back to back */
} assembly;

/* The struct must not move. A zeroed one may be freed. */
void assembly_start(assembly *self, intake *inner);
void assembly_free(assembly *self);

#endif
