/* Plays the host's part for an unwrapper: has it cut a recognised file, one segment after another.
 * Everything here needs test->file to be set, and moves its position. */
#ifndef PLEAT_CONFORMANCE_SEGMENT_WALK_H
#define PLEAT_CONFORMANCE_SEGMENT_WALK_H

#include "archiver/conformance/specimen.h"

/* To start one, set `file` and leave the rest at zero. */
typedef struct segment_walk {
    const sample_file *file;
    uint64_t next_position;
    specimen current;
    buffer open_file;   /* the bytes that the segment before `current` gave to its open file */
    bool began_earlier; /* that file may have further bytes, in the segments before that one */
} segment_walk;

/* Cuts the next segment. After the last, it frees the walk and returns false. Where cut() declines,
 * the rest of the file counts as one segment that is not accepted. */
bool walk_to_next_segment(rig *test, segment_walk *walk);

/* Complains unless the current segment is declined, or else comes back and has a true overlap.
 * Returns whether it was accepted. */
bool try_segment(rig *test, segment_walk *walk);

/* Cuts the whole file. Tries its last segment, and the one with any altered byte or the first. */
void try_outer_segments(rig *test, const sample_file *file);

/* Cuts the file as far as the segment that starts at `position`, and unwraps that one. */
specimen specimen_of_segment(rig *test, const sample_file *file, uint64_t position);

#endif
