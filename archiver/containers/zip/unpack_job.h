/* What the parts of the ZIP unpacker share: unpacker.c makes jobs, unpack_batch.c delivers entries
 * on one thread, and unpack_pieces.c spreads an indexed one over all of them. */
#ifndef PLEAT_ARCHIVER_ZIP_JOB_H
#define PLEAT_ARCHIVER_ZIP_JOB_H

#include "archiver/containers/zip/entry_decoder.h"
#include "archiver/containers/zip/reader.h"
#include "archiver/pipeline/pipeline.h"

/* A batch is closed once it reaches either limit. */
enum { UNPACK_BATCH_ITEMS = 128, UNPACK_BATCH_BYTES = 1 << 20 };

typedef struct unpack_job {
    size_t count; /* of items in a batch; 0 for pieces, whose entry is items[0] */
    uint64_t bytes;

    size_t piece_count;
    unpack_piece pieces[MAX_JOB_PIECES];
    uint8_t digest[DIGEST_SIZE];

    zip_item items[UNPACK_BATCH_ITEMS];
} unpack_job;

/* The entry whose pieces are being delivered. */
typedef struct piecewise_entry {
    sink *to;
    pleat_joint joint;
    bool is_over; /* it failed, or was decoded in sequence after all */
    failure outcome;
} piecewise_entry;

typedef struct unpacker {
    unpack_run base;
    zip_reader *zip;
    pipeline *line;
    unsigned threads;
    entry_decoder *workers;
    unpack_job *batch; /* used only by the submitting thread */
    uint64_t batch_bytes;
    piecewise_entry open; /* used only by the stage that delivers */
    digest_state digest;  /* used only by the digest stage */
} unpacker;

/* Decodes, checks and delivers each item of a batch that has no outcome yet, and sets that. */
void unpack_batch(unpacker *run, unsigned worker, unpack_job *job);
/* Decodes an entry in sequence with its share of the threads. */
bool unpack_entry_into(unpacker *run, unsigned worker, zip_item *item, delivery *route,
                       failure *why);

void pieces_digest(unpacker *run, unpack_job *job);
/* Sets the outcome of the last piece's item. */
void pieces_deliver(unpacker *run, unsigned worker, unpack_job *job);

#endif
