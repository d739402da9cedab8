/* What the unit tests share: seeded data, and a minimal host that drives a codec. */
#ifndef PLEAT_TESTS_SUPPORT_H
#define PLEAT_TESTS_SUPPORT_H

#include "pleat_codec.h"

#include <check.h>

#ifndef COUNT_OF
#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))
#endif

/* Memory from malloc, of exactly `size` bytes, so that ASan sees any overrun. */
typedef struct test_bytes {
    uint8_t *data;
    size_t size;
} test_bytes;

typedef enum sample_kind {
    SAMPLE_WORDS,
    SAMPLE_RANDOM,
    SAMPLE_RUNS,
    SAMPLE_ZEROS,
    SAMPLE_PERIODIC,
    SAMPLE_FIBONACCI,
    SAMPLE_KINDS
} sample_kind;

uint32_t test_random(uint64_t *state);
test_bytes test_sample(sample_kind kind, size_t size, uint64_t seed);

/* A call at `level` with a dirty workspace. NULL options mean the defaults. */
pleat_call test_call(const pleat_codec *codec, pleat_task task, size_t raw_size, int level,
                     const int64_t *options);
void test_call_free(pleat_call *call);

test_bytes test_encode_block(const pleat_codec *codec, int level, const int64_t *options,
                             test_bytes raw);
pleat_status test_decode_block(const pleat_codec *codec, test_bytes coded, test_bytes raw);

/* One stream, from pieces of piece_size bytes. */
test_bytes test_encode_stream(const pleat_codec *codec, int level, const int64_t *options,
                              test_bytes raw, size_t piece_size);
/* Feeds the decoder 64 KiB at a time. The caller frees raw->data, whatever the status. */
pleat_status test_decode_stream(const pleat_codec *codec, test_bytes coded, test_bytes *raw);

/* Asserts that `raw` survives, as one block or one stream, and returns its coded size. */
size_t test_round_trip(const pleat_codec *codec, int level, const int64_t *options, test_bytes raw);

/* Asserts that a block is coded into exactly its size, and that each smaller room is refused. */
void test_needs_exact_room(const pleat_codec *codec, int level, const int64_t *options,
                           test_bytes raw);

/* A hash of the block's payload, to pin a format by. It frees `raw`. */
uint32_t test_payload_hash(const pleat_codec *codec, const int64_t *options, test_bytes raw);

/* Runs the tests of one case, and returns the exit status for main(). */
int test_main(const char *name, TCase *tests);

#endif
