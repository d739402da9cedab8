/* Lets specialists code the parts of files on every core, and then places each part: in a block of
 * its own if the specialist has done well, or else in the ordinary way.
 *
 * Parts are placed in the order in which they came, on the calling thread, and nothing else may
 * reach the store while any are waiting. So the archive's bytes do not depend on the threads.
 *
 * A part of a large file is also cut into chunks, which the table of chunks finds in its block. So
 * a photo that gets a new tag, or a recording that is cut, costs a later version only what is new.
 */
#ifndef PLEAT_ARCHIVER_CONTAINERS_PLEAT_DEDUP_PART_QUEUE_H
#define PLEAT_ARCHIVER_CONTAINERS_PLEAT_DEDUP_PART_QUEUE_H

#include "archiver/containers/pleat/dedup/placement.h"

/* One for contents that come whole, and one for each depth of unwrapping. */
enum { PART_LANES = MAX_HEIGHT + 2 };

typedef struct queued_part {
    const char *name; /* of its entry */
    const method_choice *choice;
    const method *how; /* from specialist_recognise(); NULL if the content only waits its turn */
    unsigned lane;     /* contents whose parts may come in turns have different ones */
    uint64_t position; /* in its content */
    bool is_small;     /* it is all of a small content */
    uint32_t ends_content; /* the row of contents whose last part it is; or NO_CONTENT */
} queued_part;

typedef struct part_queue {
    known_content *known;
    content_streams *streams;
    const chunker *cuts;
    placement lanes[PART_LANES]; /* each has the content that its latest part belongs to */
    pipeline *line;              /* NULL until the first part comes */
    block_coders workers;
    struct part_job **waiting; /* a ring with a place for each of the pipeline's slots */
    size_t slots;
    size_t oldest;
    size_t count;
    size_t coding_count; /* of the waiting parts that have a specialist */
    uint64_t memory;     /* that they take */
    halt stop;
} part_queue;

/* Set the first three fields, and zero the rest. The struct must not move. */
void part_queue_free(part_queue *self);

/* Takes over the bytes, and leaves an empty buffer in their place. */
bool part_queue_add(part_queue *self, queued_part part, buffer *bytes, failure *why);

/* Places all parts that are waiting. */
bool part_queue_drain(part_queue *self, failure *why);

#endif
