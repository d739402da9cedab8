/* What each thread of a pipeline needs in order to code whole blocks. */
#ifndef PLEAT_ARCHIVER_WRITE_BLOCK_CODERS_H
#define PLEAT_ARCHIVER_WRITE_BLOCK_CODERS_H

#include "archiver/codecs/coder/coder.h"

typedef struct block_coder {
    coder coder;
    buffer scratch; /* for the trials of a contest */
} block_coder;

typedef struct block_coders {
    block_coder *items; /* by the pipeline's number for the thread */
    unsigned count;
} block_coders;

bool block_coders_start(block_coders *self, unsigned threads, uint64_t memory_limit, failure *why);
/* A zeroed struct may be freed too. */
void block_coders_free(block_coders *self);

#endif
