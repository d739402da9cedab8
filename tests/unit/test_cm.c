#include "plugins/cm/model.h"
#include "tests/unit/support.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define CODEC (pleat_plugin_v1.codecs[0])

enum { RECORD = 37 };

static size_t size_and_free(test_bytes raw)
{
    const size_t size = test_round_trip(CODEC, 0, NULL, raw);
    free(raw.data);
    return size;
}

/* Random bytes that each record takes over from the one before, but for one in eight. The first
 * is 0, so that it counts as binary data. */
static test_bytes drifting_records(size_t size)
{
    const test_bytes raw = test_sample(SAMPLE_RANDOM, size, 1);
    uint64_t seed = 2;
    for (size_t at = 0; at < size; at++) {
        if (at % RECORD == 0)
            raw.data[at] = 0;
        else if (at >= RECORD && test_random(&seed) % 8 != 0)
            raw.data[at] = raw.data[at - RECORD];
    }
    return raw;
}

/* Text, records, noise and an edited copy of the text, so that every part of the model acts. */
static test_bytes medley(size_t part_size)
{
    test_bytes parts[] = {test_sample(SAMPLE_WORDS, part_size, 1), drifting_records(part_size),
                          test_sample(SAMPLE_RANDOM, part_size, 2),
                          test_sample(SAMPLE_WORDS, part_size, 1),
                          test_sample(SAMPLE_RUNS, part_size, 3)};
    for (size_t at = 1; at < part_size; at += at / 8 + 1)
        parts[3].data[at] = (uint8_t) "\n\t_9Q;\xC3"[at % 7];
    const test_bytes all = test_sample(SAMPLE_ZEROS, COUNT_OF(parts) * part_size, 0);
    for (size_t i = 0; i < COUNT_OF(parts); i++) {
        memcpy(all.data + i * part_size, parts[i].data, part_size);
        free(parts[i].data);
    }
    return all;
}

START_TEST(samples_survive)
{
    static const size_t sizes[] = {1, 2, 3, 7, 8, 9, 33, 65, 66, 512, 513, 20000};
    for (size_t i = 0; i < COUNT_OF(sizes); i++)
        size_and_free(test_sample(_i, sizes[i], sizes[i]));
}
END_TEST

START_TEST(extremes_cost_what_they_should)
{
    ck_assert_uint_lt(size_and_free(test_sample(SAMPLE_ZEROS, 1000000, 1)), 50);
    ck_assert_uint_lt(size_and_free(test_sample(SAMPLE_RANDOM, 100000, 1)), 104000);
}
END_TEST

START_TEST(an_edited_copy_costs_little_more_than_its_edits)
{
    enum { HALF = 50000, EDITS = 500 };
    const test_bytes raw = test_sample(SAMPLE_RANDOM, 2 * (size_t)HALF, 1);
    const size_t first_half = test_round_trip(CODEC, 0, NULL, (test_bytes){raw.data, HALF});
    for (size_t at = 0; at < HALF; at++) {
        if (at % (HALF / EDITS) != 0)
            raw.data[HALF + at] = raw.data[at];
    }
    ck_assert_uint_lt(size_and_free(raw), first_half + 6 * (size_t)EDITS);
}
END_TEST

/* Their entropy is about a fifth of their size. */
START_TEST(records_are_found)
{
    ck_assert_uint_lt(size_and_free(drifting_records(100000)), 26000);
}
END_TEST

START_TEST(the_squash_table_is_the_logistic_function)
{
    pleat_call call = test_call(CODEC, PLEAT_ENCODE, 1, 0, NULL);
    const model *state = cm_model_start(call.workspace, 1);
    for (int i = 0; i < SQUASH_SIZE; i++) {
        const double exact = 65536 / (1 + exp((SQUASH_SIZE / 2.0 - i - 0.5) / 64));
        ck_assert_double_eq_tol(state->squash[i], exact, 1.001);
        ck_assert_uint_gt(state->squash[i], 0);
    }
    test_call_free(&call);
}
END_TEST

START_TEST(the_portable_loops_agree_with_the_tuned_ones)
{
    const test_bytes raw = medley(20000);
    const test_bytes tuned = test_encode_block(CODEC, 0, NULL, raw);
    const test_bytes out = test_sample(SAMPLE_ZEROS, raw.size, 0);
    pleat_call call = test_call(CODEC, PLEAT_ENCODE, raw.size, 0, NULL);
    call.cpu = 0;
    size_t size;
    ck_assert_int_eq(CODEC->block->encode(&call, raw.data, raw.size, out.data, out.size, &size),
                     PLEAT_OK);
    ck_assert_uint_eq(size, tuned.size);
    ck_assert_mem_eq(out.data, tuned.data, size);
    ck_assert_int_eq(CODEC->block->decode(&call, tuned.data, size, out.data, out.size), PLEAT_OK);
    ck_assert_mem_eq(out.data, raw.data, raw.size);
    test_call_free(&call);
    free(out.data);
    free(tuned.data);
    free(raw.data);
}
END_TEST

START_TEST(a_payload_needs_exactly_its_room)
{
    const test_bytes raw = test_sample(SAMPLE_WORDS, 300, 1);
    test_needs_exact_room(CODEC, 0, NULL, raw);
    free(raw.data);
}
END_TEST

START_TEST(a_payload_must_be_whole_and_of_this_version)
{
    const test_bytes raw = test_sample(SAMPLE_WORDS, 300, 3);
    const test_bytes coded = test_encode_block(CODEC, 0, NULL, raw);
    for (size_t size = 0; size < coded.size; size++)
        ck_assert_int_eq(test_decode_block(CODEC, (test_bytes){coded.data, size}, raw),
                         PLEAT_DAMAGED);
    coded.data[0]++;
    ck_assert_int_eq(test_decode_block(CODEC, coded, raw), PLEAT_UNSUPPORTED);
    free(coded.data);
    free(raw.data);
}
END_TEST

/* The size of the tables is part of the format. Each slot takes 36 bytes, with its positions. */
START_TEST(the_tables_grow_with_the_block)
{
    static const struct {
        size_t raw_size;
        unsigned slot_bits;
    } steps[] = {{32 << 10, 16}, {1 << 20, 21}, {32 << 20, 22}, {64 << 20, 23}, {128 << 20, 24}};
    const size_t fixed = cm_model_size(1) - ((size_t)36 << 16);
    ck_assert_uint_lt(fixed, 2 << 20);
    for (size_t i = 0; i < COUNT_OF(steps); i++) {
        const size_t tables = (size_t)36 << steps[i].slot_bits;
        ck_assert_uint_eq(cm_model_size(steps[i].raw_size), fixed + tables);
        ck_assert_uint_eq(cm_model_size(steps[i].raw_size + 1), fixed + 2 * tables);
    }
}
END_TEST

/* Any change to the model's numbers would make existing archives unreadable. */
START_TEST(the_format_is_frozen)
{
    ck_assert_uint_eq(test_payload_hash(CODEC, NULL, medley(100)), 4077884735U);
    ck_assert_uint_eq(test_payload_hash(CODEC, NULL, medley(120000)), 2061948633U);
}
END_TEST

int main(void)
{
    TCase *tests = tcase_create("cm");
    tcase_add_loop_test(tests, samples_survive, 0, SAMPLE_KINDS);
    tcase_add_test(tests, extremes_cost_what_they_should);
    tcase_add_test(tests, an_edited_copy_costs_little_more_than_its_edits);
    tcase_add_test(tests, records_are_found);
    tcase_add_test(tests, the_squash_table_is_the_logistic_function);
    tcase_add_test(tests, the_portable_loops_agree_with_the_tuned_ones);
    tcase_add_test(tests, a_payload_needs_exactly_its_room);
    tcase_add_test(tests, a_payload_must_be_whole_and_of_this_version);
    tcase_add_test(tests, the_tables_grow_with_the_block);
    tcase_add_test(tests, the_format_is_frozen);
    return test_main("cm", tests);
}
