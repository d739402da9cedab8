/* What the parts of the ZIP unpacker share: unpacker.c makes jobs, unpack_entry.c decodes an entry
 * on one thread, unpack_batch.c does several small ones together, and unpack_pieces.c spreads an
 * indexed one over all of them. */
#ifndef PLEAT_ARCHIVER_ZIP_JOB_H
#define PLEAT_ARCHIVER_ZIP_JOB_H

#include "archiver/codecs/coder/piece_batch.h"
#include "archiver/containers/zip/unpacker.h"
#include "archiver/pipeline/pipeline.h"
#include "archiver/read/delivery.h"
#include "formats/zip/pleat_field.h"

/* A batch is closed once it reaches either limit. */
enum { UNPACK_BATCH_ITEMS = 128, UNPACK_BATCH_BYTES = 1 << 20 };
enum { MAX_JOB_PIECES = 2 };

typedef struct unpack_item {
    entry_request request;
    const pleat_codec *codec; /* NULL where there is nothing to decode */
    span password;
    span other_spelling; /* of the password, in another encoding; or empty */
    failure outcome;
} unpack_item;

typedef struct unpack_piece {
    indexed_piece place; /* its coded_offset counts from the start of the file */
    bool is_first;       /* of the pieces that are wanted */
    bool is_last;
    bool is_decoded;
    pleat_piece piece;
    pleat_joint after; /* the bytes that follow what the codec read */
    buffer raw;
} unpack_piece;

typedef struct unpack_job {
    size_t count; /* of items in a batch; 0 for pieces, whose entry is items[0] */
    uint64_t bytes;

    size_t piece_count;
    unpack_piece pieces[MAX_JOB_PIECES];
    uint8_t digest[DIGEST_SIZE];

    unpack_item items[UNPACK_BATCH_ITEMS];
} unpack_job;

typedef struct unpack_worker {
    coder coder;
    input in;
    input plain; /* what a cipher makes of a payload */
    buffer scratch;
    buffer contents; /* of a batch */
} unpack_worker;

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
    unpack_worker *workers;
    unpack_job *batch; /* the submitting thread's */
    uint64_t batch_bytes;
    piecewise_entry open; /* the last stage's */
    digest_state digest;  /* the digest stage's */
} unpacker;

static inline const zip_entry *member_of(const unpack_item *item)
{
    return (const zip_entry *)item->request.entry;
}

/* False if the entry has no index that can be used. */
bool zip_open_index(const unpack_settings *settings, const zip_entry *member,
                    const pleat_codec *codec, piece_index *index);

/* The codec of an entry that has a payload; or NULL, if pleat lacks its cipher or its method. */
const pleat_codec *zip_find_codec(const unpack_settings *settings, const entry *described,
                                  failure *why);

/* The worker must be zeroed. */
void unpack_worker_start(unpack_worker *worker, const unpack_settings *settings, source *file);
void unpack_worker_free(unpack_worker *worker);

/* Decodes, checks and delivers an entry, and sets its outcome. */
void unpack_entry(unpacker *run, unsigned worker, unpack_item *item);
/* The same for each item of a batch that has no outcome yet. */
void unpack_batch(unpacker *run, unsigned worker, unpack_job *job);
/* Decodes an entry in sequence into an open sink, which needs nothing before `first`. */
bool unpack_entry_into(unpacker *run, unsigned worker, const unpack_item *item, sink *to,
                       uint64_t first, failure *why);

void pieces_decode(unpacker *run, unsigned worker, unpack_job *job);
void pieces_digest(unpacker *run, unpack_job *job);
/* Sets the outcome of the last piece's item. */
void pieces_deliver(unpacker *run, unsigned worker, unpack_job *job);

#endif
