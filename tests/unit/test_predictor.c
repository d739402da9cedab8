/* The short cuts of the deflate predictor's search, against the search as it is defined. */
#include "plugins/deflate/predict/token_predictor.h"
#include "tests/unit/support.h"

#include <stdlib.h>

enum { TEXT_SIZE = 90000, LONG_TEXT_SIZE = 1500000, OWN_KINDS = 3 };

/* Runs of all lengths between a few other bytes; or two or four letters at random. */
static void fill_text(uint8_t *text, int kind)
{
    uint64_t state = (uint64_t)kind + 1;
    if (kind < SAMPLE_KINDS) {
        const test_bytes sample = test_sample((sample_kind)kind, TEXT_SIZE, 1);
        memcpy(text, sample.data, TEXT_SIZE);
        free(sample.data);
        return;
    }
    for (size_t at = 0; at < TEXT_SIZE;) {
        const uint32_t longest = 2U << test_random(&state) % 9;
        size_t run = kind == SAMPLE_KINDS ? test_random(&state) % longest : 0;
        for (const uint8_t byte = test_random(&state) % 4 == 0; run > 0 && at + 1 < TEXT_SIZE;
             run--)
            text[at++] = byte;
        text[at++] = (uint8_t)(test_random(&state) % (kind == SAMPLE_KINDS + 1 ? 2 : 4));
    }
}

static const encoder_model models[] = {
    {15, 16, 16, 4, 4, 0, 3, 32506, 4096},    {15, 128, 128, 16, 8, 0, 3, 32506, 4096},
    {15, 4096, 258, 258, 32, 0, 3, 32506, 0}, {8, 300, 258, 258, 32, 0, 3, 250, 4096},
    {16, 1024, 8, 258, 8, 0, 3, 32768, 0},    {QUAD_HASH, 35, 65, 65, 258, 0, 4, 32768, 0},
    {15, 4096, 258, 258, 32, 0, 6, 32506, 0}};

static void compare_searches(matcher *finder, uint32_t at, uint32_t shorter)
{
    const search wanted = search_at(finder, PORTABLE_COMPARERS, at, finder->model.chain);
    if (shorter >= wanted.nice)
        return;
    const match slow = walk_chain(finder, &wanted, (match){.length = shorter});
    const match quick = take_short_cuts(finder, &wanted, (match){.length = shorter});
    if (slow.length != quick.length || slow.distance != quick.distance)
        ck_abort_msg("at %u, above %u: (%u, %u) and not (%u, %u)", at, shorter, quick.length,
                     quick.distance, slow.length, slow.distance);
}

START_TEST(short_cuts_find_what_the_chain_finds)
{
    uint8_t *memory = calloc(1, TEXT_SLACK + TEXT_SIZE + TEXT_SLACK);
    matcher *finder = malloc(sizeof *finder);
    ck_assert(memory != NULL && finder != NULL);
    fill_text(memory + TEXT_SLACK, _i);
    matcher_clear(finder);
    uint64_t state = 1;
    for (const encoder_model *model = models; model < models + COUNT_OF(models); model++) {
        ck_assert(model_is_valid(model));
        matcher_start(finder, model, memory + TEXT_SLACK, TEXT_SIZE);
        for (uint32_t at = 0; at < TEXT_SIZE;
             at += TEXT_SIZE - at < 300 ? 1 : 1 + test_random(&state) % 40) {
            insert_for_search(finder, at);
            compare_searches(finder, at, key_size(model) - 1);
            compare_searches(finder, at, key_size(model) + test_random(&state) % 24);
        }
    }
    free(finder);
    free(memory);
}
END_TEST

/* Mostly zeros, as in a drawing. The middle is random, so searches are quick there. */
static void fill_sparse_text(uint8_t *text)
{
    uint64_t state = 1;
    for (size_t at = 0; at < LONG_TEXT_SIZE; at++) {
        const uint32_t random = test_random(&state);
        const bool is_dense = at > LONG_TEXT_SIZE / 8 && at < LONG_TEXT_SIZE / 8 * 7;
        text[at] = (uint8_t)(is_dense ? random : random % 8 == 0);
    }
}

START_TEST(wide_chains_come_and_go_and_change_no_result)
{
    uint8_t *memory = calloc(1, TEXT_SLACK + LONG_TEXT_SIZE + TEXT_SLACK);
    matcher *finder = malloc(sizeof *finder);
    ck_assert(memory != NULL && finder != NULL);
    fill_sparse_text(memory + TEXT_SLACK);
    matcher_clear(finder);
    matcher_start(finder, &models[2], memory + TEXT_SLACK, LONG_TEXT_SIZE);
    uint64_t state = 1;
    unsigned switches = 0;
    for (uint32_t at = 0; at < LONG_TEXT_SIZE; at += 1 + test_random(&state) % 60) {
        const uint32_t before = finder->wide.min_length;
        insert_for_search(finder, at);
        switches += finder->wide.min_length != before;
        compare_searches(finder, at, 2 + test_random(&state) % 30);
    }
    ck_assert_uint_eq(switches, 3);
    free(finder);
    free(memory);
}
END_TEST

int main(void)
{
    TCase *tests = tcase_create("predictor");
    tcase_add_loop_test(tests, short_cuts_find_what_the_chain_finds, 0, SAMPLE_KINDS + OWN_KINDS);
    tcase_add_test(tests, wide_chains_come_and_go_and_change_no_result);
    return test_main("predictor", tests);
}
