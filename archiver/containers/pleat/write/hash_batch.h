/* Holds back stored blocks on their way to the layout, so that their records are hashed several at
 * a time in the lanes of a vector. One by one, that is a fifth of the work on such content. */
#ifndef PLEAT_ARCHIVER_CONTAINERS_PLEAT_WRITE_HASH_BATCH_H
#define PLEAT_ARCHIVER_CONTAINERS_PLEAT_WRITE_HASH_BATCH_H

#include "formats/pleat/layout.h"

/* A zeroed one is empty. */
typedef struct hash_batch {
    record_header headers[RECORD_BATCH];
    block_label labels[RECORD_BATCH];
    buffer payloads[RECORD_BATCH]; /* those beyond `count` are spare memory */
    size_t count;
} hash_batch;

/* Whether a block gains by going through a batch, given this much memory for the whole run. */
bool hash_batch_suits(const block_label *label, uint64_t memory);

/* Takes over the payload of a block that is not vital, and whose header lacks its hash. An empty
 * buffer is left in its place. A full batch is flushed. */
bool hash_batch_add(hash_batch *self, solid_layout *layout, const record_header *header,
                    const block_label *label, buffer *payload, failure *why);
/* Hashes the waiting blocks, and adds them to the layout in order. */
bool hash_batch_flush(hash_batch *self, solid_layout *layout, failure *why);
void hash_batch_free(hash_batch *self);

#endif
