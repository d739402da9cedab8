/* BLAKE2b-256, as `b2sum -l 256` prints it. */
#ifndef PLEAT_FORMATS_BASE_DIGEST_H
#define PLEAT_FORMATS_BASE_DIGEST_H

#include "formats/base/blake2b.h"
#include "formats/base/buffer.h"
#include "formats/base/output.h"
#include "formats/entry.h"

#include <sodium/crypto_generichash_blake2b.h>

/* Needs 64-byte alignment, which malloc() does not give. */
typedef union digest_state {
    crypto_generichash_blake2b_state sodium;
    blake2b_state scalar;
} digest_state;

/* Call it before threads start. `cpu` has PLEAT_CPU_* bits, for digest_each(). A single message
 * goes to libsodium, unless `avoids_vectors` is set: libsodium always takes its vector code where
 * there is any, and has no way to ask for the other. */
void digest_setup(uint32_t cpu, bool avoids_vectors);

void digest_start(digest_state *state);
void digest_update(digest_state *state, const uint8_t *data, size_t size);
void digest_finish(digest_state *state, uint8_t digest[DIGEST_SIZE]);
void digest_of(const uint8_t *data, size_t size, uint8_t digest[DIGEST_SIZE]);

/* Updates a digest with what is written, and passes that on. */
typedef struct digest_sink {
    sink sink;
    digest_state *state;
    sink *to;
} digest_sink;

digest_sink digest_sink_of(digest_state *state, sink *to);

typedef struct digest_task {
    span content;
    uint8_t *digest; /* gets DIGEST_SIZE bytes */
} digest_task;

/* digest_of() for each task. On x86-64, four or eight at a time share the lanes of a vector, which
 * pays best where no task is more than one lane's share of the whole. It may reorder the array. */
void digest_each(digest_task *tasks, size_t count);
/* The same, where each message is a prefix of at most BLAKE2B_BLOCK bytes and then the content. */
void digest_each_prefixed(const span *prefixes, const digest_task *tasks, size_t count);
/* How many messages those two hash at a time. */
size_t digest_lanes(void);

#endif
