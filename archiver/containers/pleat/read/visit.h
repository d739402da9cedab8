/* A visit uses a decoded block. It is cut into shares where threads would otherwise have no work.
 */
#ifndef PLEAT_ARCHIVER_CONTAINERS_PLEAT_READ_VISIT_H
#define PLEAT_ARCHIVER_CONTAINERS_PLEAT_READ_VISIT_H

#include "archiver/pipeline/pipeline.h"
#include "formats/base/wire.h"

typedef struct block_visit {
    uint32_t block;
    span raw;
    const failure *loss; /* NULL, or why the block has no bytes */
    unsigned share;      /* which part of the work this is, from 0 */
    unsigned shares;
} block_visit;

typedef struct block_visitor {
    void (*visit)(struct block_visitor *self, unsigned worker, const block_visit *what);
} block_visitor;

/* Starts the pipeline for visit_in_shares(), which pipeline_stop() ends. */
pipeline *visit_start_sharing(block_visitor *visitor, unsigned threads, failure *why);
/* Returns when the whole visit is over. */
void visit_in_shares(pipeline *line, block_visit whole);

#endif
