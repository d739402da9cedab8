/* A segment of a file, and the rig's three calls into an unwrapper. Each call is held to the ranges
 * of pleat_unwrapper.h. */
#ifndef PLEAT_CONFORMANCE_SEGMENT_H
#define PLEAT_CONFORMANCE_SEGMENT_H

#include "archiver/conformance/rig.h"

/* All that cut() is given besides test->file, so that a cut can be repeated without its file. */
typedef struct cut_input {
    buffer shown;
    bool is_last;
    buffer state; /* empty at the start of a file */
} cut_input;

/* It owns its buffers. A zeroed one is empty. */
typedef struct segment {
    cut_input input;

    /* The results of cut(). */
    size_t raw_size; /* 0 if it has declined */
    size_t room;
    buffer plan;
    buffer next_state;

    /* The results of unwrap(). */
    buffer recipe; /* empty if it has declined */
    buffer inner;
    buffer file_sizes; /* a uint32_t for each inner file, even if there is only one */
    size_t open_file;
    size_t overlap;
    bool continues;
    bool is_doubtful;
} segment;

/* These two fill in their results, and return PLEAT_OK or PLEAT_DECLINED. */
pleat_status rig_cut(rig *test, segment *self);
pleat_status rig_unwrap(rig *test, segment *self);
/* Appends to `raw` where it succeeds. */
pleat_status rig_rebuild(rig *test, buffer recipe, buffer inner, size_t raw_size, buffer *raw);

/* Compares the results that reach an archive. The plan and the state do not, and may have gaps. */
bool same_segments(const segment *first, const segment *second);

/* The bytes of the inner file that may go on in the next segment. There are none without one. */
span segment_open_file(const segment *self);

void segment_free(segment *self);

#endif
