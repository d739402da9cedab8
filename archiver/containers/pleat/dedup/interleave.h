/* Plans to read similar large files side by side, so that their like parts meet in one block.
 *
 * Programs that were linked from the same objects, or dumps of one database, have most of their
 * bytes in common, but in runs too short for a chunk, and too far apart for a block. Within one
 * block any codec finds those runs. So such files form a group, whose members take turns at giving
 * their next segment. Each file is still read from its start to its end, and the format needs
 * nothing for this, since a content is a list of extents anyway.
 *
 * A file joins the group that has most of its fingerprints. Each of its segments would best follow
 * the group's segment that it is most like. Of those wishes the heaviest rising subsequence is
 * granted, and the other segments are spread evenly in between. */
#ifndef PLEAT_ARCHIVER_CONTAINERS_PLEAT_DEDUP_INTERLEAVE_H
#define PLEAT_ARCHIVER_CONTAINERS_PLEAT_DEDUP_INTERLEAVE_H

#include "archiver/containers/pleat/dedup/sketch.h"
#include "formats/base/buffer.h"

enum { MOST_MEMBERS = 16 };

typedef struct sketched_file {
    const sketch *segments;
    uint32_t segment_count; /* at least 1 */

    /* The plan. These start out zeroed, and the caller frees `turns` whatever the result. */
    uint32_t leader; /* the first file of its group, which may be this one */
    /* Only for a leader. */
    uint32_t members[MOST_MEMBERS]; /* the numbers of the group's files */
    uint32_t member_count;
    buffer schedule; /* a byte for each segment, in reading order: an index into `members` */
} sketched_file;

/* While a leader is extracted, its followers' segments must be held somewhere. A group has at most
 * `most_held` of those. All files together have fewer than 65,536 segments. */
bool interleave_plan(sketched_file *files, uint32_t count, uint32_t most_held, failure *why);

#endif
