/* Decodes blocks on every core, each of them once, for a caller who reads extents in any order.
 *
 * The caller plans its reads first. Blocks are then decoded ahead, in the order of their first use.
 * When the caller moves on from a block, the parts of it that later reads want go to a holding
 * area, so memory is bounded however the duplicates lie. A visitor may also use each block on the
 * thread that decoded it, which is how small files are written in parallel. With no more blocks
 * than threads, all threads share each visit instead, when the caller gets to that block. */
#ifndef PLEAT_ARCHIVER_CONTAINERS_PLEAT_READ_FEED_H
#define PLEAT_ARCHIVER_CONTAINERS_PLEAT_READ_FEED_H

#include "archiver/containers/pleat/read/block_decoder.h"
#include "archiver/containers/pleat/read/holding.h"
#include "archiver/containers/pleat/read/visit.h"
#include "archiver/pipeline/pipeline.h"
#include "archiver/pipeline/resources.h"

typedef struct block_feed {
    solid_index *index;
    registry *codecs;
    resources allowed;
    block_visitor *visitor;

    buffer reads;        /* of planned_read, in the caller's order */
    buffer blocks;       /* of planned_block, in the order of decoding */
    uint32_t *of_number; /* for each block of the archive: 1 + its place in `blocks`, or 0 */
    struct planned_read **by_block;

    pipeline *line;
    pipeline *shared_visits;  /* or NULL */
    plugin_decoder *decoders; /* one for each worker */
    unsigned threads;
    size_t submitted; /* how many of `blocks` */
    size_t in_flight;
    struct feed_job *current; /* the block that the caller is reading from */
    size_t next_read;         /* the earlier ones are done or skipped */
    holding_area holding;
    /* The last block that had to be decoded out of turn. */
    buffer spare;
    uint32_t spare_number;
} block_feed;

/* The struct must not move. Free it whatever the result. `visitor` may be NULL. */
bool feed_open(block_feed *self, solid_index *index, registry *codecs, resources allowed,
               block_visitor *visitor, failure *why);
void feed_free(block_feed *self);

/* Reads are numbered from 0 as they are planned. Plan them before any visits. */
bool feed_plan_read(block_feed *self, extent where, failure *why);
size_t feed_planned_reads(const block_feed *self);
bool feed_plan_visit(block_feed *self, extent where, failure *why);
/* By how much the planned blocks are larger than a ZIP file of this size could unpack to. */
uint64_t feed_excess_size(const block_feed *self);
bool feed_start(block_feed *self, failure *why);

/* Writes the bytes of `part`, which lies within the planned read of this number. Numbers must rise;
 * those that are left out are skipped. */
bool feed_read(block_feed *self, size_t number, extent part, sink *to, failure *why);
/* The same without a plan, at the cost of decoding the block now. */
bool feed_read_unplanned(block_feed *self, extent where, sink *to, failure *why);
/* Skips all reads that are left, and waits for a further block. False when every visit is over. */
bool feed_visit_more(block_feed *self);

#endif
