/* Times a method on some content, memory to memory on one core, and verifies the round trip. */
#ifndef PLEAT_ARCHIVER_CODECS_CODER_TRIAL_H
#define PLEAT_ARCHIVER_CODECS_CODER_TRIAL_H

#include "archiver/codecs/coder/coder.h"

typedef struct trial_totals {
    uint64_t packed_size; /* as in an archive: never more than the content */
    double encode_seconds;
    double decode_seconds;
} trial_totals;

typedef struct trial {
    coder coder;
    buffer coded;
    piece_ends ends;
    buffer decoded;
    input in;
} trial;

/* Adds to `totals`. Encoding and decoding each repeat for `seconds`, and the best time counts. */
bool trial_run(trial *bench, const method *how, span content, double seconds, trial_totals *totals,
               failure *why);
void trial_free(trial *bench);

#endif
