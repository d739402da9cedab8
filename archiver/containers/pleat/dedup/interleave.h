/* Plans to read similar large files side by side, so that their similar parts meet in one block.
 *
 * Programs that were linked from the same objects, or dumps of one database, have most of their
 * bytes in common, but in runs too short for a chunk, and too far apart for a block. Within one
 * block any codec finds those runs. So such files form a group, whose members' segments are read
 * interleaved, by a schedule. Each file is still read from its start to its end, and the format
 * needs nothing for this, since a content is a list of extents anyway.
 *
 * A file joins the group that has most of its fingerprints. Each of its segments has a best place,
 * after the group's most similar segment. The heaviest increasing subsequence of those places is
 * used, and the other segments are spread evenly in between. */
#ifndef PLEAT_ARCHIVER_CONTAINERS_PLEAT_DEDUP_INTERLEAVE_H
#define PLEAT_ARCHIVER_CONTAINERS_PLEAT_DEDUP_INTERLEAVE_H

#include "archiver/containers/pleat/dedup/sketch.h"
#include "formats/base/buffer.h"

enum { GROUP_MAX_MEMBERS = 16 };

typedef struct sketched_file {
    const sketch *segments;
    uint32_t segment_count; /* at least 1 */

    /* The results. They start out zeroed, and the caller frees `schedule` even after a failure. */
    uint32_t leader; /* the number of the first file of its group, which may be this file */
    /* The group, which is set only in its leader. */
    uint32_t members[GROUP_MAX_MEMBERS]; /* the numbers of the group's files */
    uint32_t member_count;
    buffer schedule; /* a byte for each segment, in reading order: an index into `members` */
} sketched_file;

/* Groups and schedules the files, which must have fewer than 65,536 segments in all. While a leader
 * is extracted, the other members' segments must be held; `max_held` limits their number. */
bool interleave_plan(sketched_file *files, uint32_t count, uint32_t max_held, failure *why);

#endif
