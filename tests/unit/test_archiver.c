#include "archiver/codecs/coder/forecast.h"
/* The archiver's parts that need no archive. The rest is tested through the program. */
#include "archiver/codecs/codec.h"
#include "archiver/codecs/method/method.h"
#include "archiver/containers/pleat/write/levels.h"
#include "archiver/containers/sevenzip/spool.h"
#include "archiver/names/glob.h"
#include "archiver/names/numbers.h"
#include "archiver/names/paths.h"
#include "archiver/pipeline/pipeline.h"
#include "archiver/pipeline/resources.h"
#include "formats/base/crc32.h"
#include "formats/base/digest.h"
#include "tests/unit/support.h"

#include <sched.h>
#include <sodium/core.h>
#include <stdlib.h>

/* Each selects other code, on a processor that has it all. */
static const uint32_t cpu_masks[] = {0, ~(uint32_t)PLEAT_CPU_AVX512, UINT32_MAX};

static uint32_t crc32_bit_by_bit(const uint8_t *data, size_t size)
{
    uint32_t state = ~0U;
    for (size_t bit = 0; bit < 8 * size; bit++)
        state = state >> 1 ^ ((state ^ data[bit / 8] >> bit % 8) & 1 ? 0xEDB88320U : 0);
    return ~state;
}

START_TEST(crc32_agrees_with_its_definition_on_each_processor)
{
    crc32_setup(cpu_features() & cpu_masks[_i]);
    ck_assert_uint_eq(crc32_update(0, (const uint8_t *)"123456789", 9), 0xCBF43926);
    for (size_t size = 0; size < 400; size++) {
        const test_bytes bytes = test_sample(SAMPLE_RANDOM, size, size);
        const uint32_t expected = crc32_bit_by_bit(bytes.data, size);
        const size_t cut = size / 3;
        const uint32_t head = crc32_update(0, bytes.data, cut);
        const uint32_t tail = crc32_update(0, bytes.data + cut, size - cut);
        ck_assert_uint_eq(crc32_update(head, bytes.data + cut, size - cut), expected);
        ck_assert_uint_eq(crc32_concatenate(head, tail, size - cut), expected);
        free(bytes.data);
    }
}
END_TEST

static const struct {
    const char *glob;
    const char *name;
    bool from_start;
    bool anywhere;
} globs[] = {
    {"*.c", "a/b.c", true, true},
    {"b.c", "a/b.c", false, true},
    {"/b.c", "a/b.c", false, false},
    {"a", "a/b.c", true, true},
    {"a", "ab", false, false},
    {"?", "\xC3\xA9", true, true},
    {"[!a-c]x", "bx", false, false},
    {"[]a]", "]", true, true},
    {"[[:digit:]]", "7", true, true},
    {"a[", "a[", true, true},
    {"\\*", "a", false, false},
    {"**/x", "x", true, true},
    {"*a*a*a*a*a*a*a*a*a*a*a*a*b", "aaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaa", false, false},
};

START_TEST(globs_match)
{
    spellings glob = spellings_of(globs[_i].glob);
    spellings name = spellings_of(globs[_i].name);
    ck_assert_int_eq(glob_matches_start(&glob, &name), globs[_i].from_start);
    spellings_free(&glob);
    spellings_free(&name);
    ck_assert_int_eq(glob_matches_anywhere(globs[_i].glob, globs[_i].name), globs[_i].anywhere);
}
END_TEST

START_TEST(the_scalar_digest_agrees_with_libsodium)
{
    ck_assert_int_ge(sodium_init(), 0);
    uint8_t data[1000];
    for (size_t i = 0; i < sizeof data; i++)
        data[i] = (uint8_t)(i * i / 7);
    digest_setup(0, true);
    for (size_t size = 0; size <= sizeof data; size++) {
        uint8_t expected[DIGEST_SIZE];
        crypto_generichash_blake2b(expected, sizeof expected, data, size, NULL, 0);
        for (size_t cut = size % 16; cut <= size; cut += 16) {
            uint8_t found[DIGEST_SIZE];
            digest_state state;
            digest_start(&state);
            digest_update(&state, data, cut);
            digest_update(&state, data + cut, size - cut);
            digest_finish(&state, found);
            if (memcmp(found, expected, sizeof found) != 0)
                ck_abort_msg("%zu bytes, cut at %zu", size, cut);
        }
    }
}
END_TEST

/* Lanes end in every order: the sizes lie on and around the ends of blocks, and some are long. */
START_TEST(digests_in_lanes_agree_with_libsodium)
{
    enum { MOST_TASKS = 19, LONGEST = 40 * BLAKE2B_BLOCK };
    ck_assert_int_ge(sodium_init(), 0);
    digest_setup(cpu_features() & cpu_masks[_i], false);
    uint32_t seed = 1;
    for (size_t trial = 0; trial < 3000; trial++) {
        const size_t count = trial % (MOST_TASKS + 1);
        digest_task tasks[MOST_TASKS];
        uint8_t *contents[MOST_TASKS];
        uint8_t expected[MOST_TASKS][DIGEST_SIZE];
        uint8_t found[MOST_TASKS][DIGEST_SIZE] = {0};
        for (size_t i = 0; i < count; i++) {
            seed = seed * 1664525 + 1013904223;
            const size_t near_an_end = (seed >> 20 & 3) * BLAKE2B_BLOCK + (seed >> 24) % 3;
            const size_t size =
                seed >> 30 == 0 ? (seed >> 8) % LONGEST : near_an_end - (near_an_end > 0);
            contents[i] = size > 0 ? malloc(size) : NULL;
            for (size_t at = 0; at < size; at++)
                contents[i][at] = (uint8_t)(at * at / 7 + (seed >> 16));
            crypto_generichash_blake2b(expected[i], DIGEST_SIZE, contents[i], size, NULL, 0);
            tasks[i] = (digest_task){{contents[i], size}, found[i]};
        }
        if (trial % 2 == 0) {
            digest_each(tasks, count);
        } else {
            span prefixes[MOST_TASKS] = {0};
            for (size_t i = 0; i < count; i++) {
                span *content = &tasks[i].content;
                if (content->size > 0)
                    take_span(content, min_size(content->size, (trial + i) % (BLAKE2B_BLOCK + 1)),
                              &prefixes[i]);
            }
            digest_each_prefixed(prefixes, tasks, count);
        }
        for (size_t i = 0; i < count; i++)
            free(contents[i]);
        if (memcmp(found, expected, count * DIGEST_SIZE) != 0)
            ck_abort_msg("trial %zu", trial);
    }
}
END_TEST

START_TEST(sizes_parse_or_are_refused)
{
    uint64_t size;
    ck_assert(parse_size("1.5G", &size) && size == 3U << 29);
    ck_assert(parse_size("16 MiB", &size) && size == 16 << 20);
    ck_assert(parse_size("4096", &size) && size == 4096);
    const char *const wrong[] = {"",         "K", "-1", "1.5", "1X", "1KK", "18446744073709551616",
                                 "99999999T"};
    for (size_t i = 0; i < COUNT_OF(wrong); i++)
        ck_assert_msg(!parse_size(wrong[i], &size), "%s", wrong[i]);
}
END_TEST

START_TEST(typed_paths_become_names)
{
    char path[] = "/../a//./b/../c/";
    ck_assert_uint_eq(path_to_name(path), 3);
    ck_assert_str_eq(path, "a/c");
    ck_assert_int_gt(compare_names("a", true, "a.b", false), 0);
    ck_assert_int_lt(compare_names("a", true, "a/b", false), 0);
}
END_TEST

START_TEST(threads_give_way_to_memory)
{
    const memory_need needs = {.per_thread = 100 << 20, .per_slot = 20 << 20};
    ck_assert_uint_eq(resources_fit((resources){8, 400 << 20}, needs).threads, 3);
    ck_assert_uint_eq(resources_fit((resources){8, 1}, needs).threads, 1);
    ck_assert_uint_eq(resources_fit((resources){2, UINT64_MAX}, needs).threads, 2);
}
END_TEST

typedef struct numbered_job {
    uint64_t number;
    uint64_t square;
} numbered_job;

typedef struct arrivals {
    uint64_t expected;
    uint64_t wrong;
} arrivals;

static void square(void *context, void *job, unsigned worker)
{
    (void)context;
    numbered_job *work = job;
    if ((work->number + worker) % 3 == 0)
        sched_yield();
    work->square = work->number * work->number;
}

static void check_order(void *context, void *job, unsigned worker)
{
    (void)worker;
    arrivals *seen = context;
    seen->wrong += ((numbered_job *)job)->square != seen->expected * seen->expected;
    seen->expected++;
}

START_TEST(an_ordered_stage_sees_every_job_in_order)
{
    enum { JOBS = 300 };
    arrivals seen = {0};
    const pipeline_plan plan = {.stages = {{square, false}, {check_order, true}},
                                .context = &seen,
                                .threads = _i,
                                .slots = _i + 2,
                                .job_size = sizeof(numbered_job)};
    failure why;
    pipeline *line = pipeline_start(&plan, &why);
    for (uint64_t number = 0; number < JOBS; number++) {
        ((numbered_job *)pipeline_claim(line))->number = number;
        pipeline_submit(line);
    }
    pipeline_stop(line);
    ck_assert_uint_eq(seen.expected, JOBS);
    ck_assert_uint_eq(seen.wrong, 0);
}
END_TEST

static void spool_in_halves(content_spool *spool, const char *name, const char *text)
{
    failure why;
    const size_t half = strlen(text) / 2;
    sink *to = spool_open(spool, &(entry){.name = name, .name_length = 1}, &why);
    ck_assert(to->write(to, (const uint8_t *)text, half, &why));
    ck_assert(to->write(to, (const uint8_t *)text + half, half, &why));
    ck_assert(spool_close(spool, true, &why));
}

START_TEST(the_7z_spool_moves_only_what_does_not_fit_to_its_file)
{
    content_spool spool =
        spool_start(&(pack_settings){.allowed = {.memory = 16 * 8}, .scratch = SCRATCH_SECRET});
    spool_in_halves(&spool, "a", "1234");
    ck_assert(!spool.file.is_open);
    spool_in_halves(&spool, "b", "ABCDEF");
    spool_in_halves(&spool, "c", "5678");
    ck_assert(span_is(span_of_buffer(&spool.memory), "12345678"));
    ck_assert(spool.waiting.items[1].is_in_file);
    ck_assert_uint_eq(spool.waiting.items[2].offset, 4);

    uint8_t moved[6];
    failure why;
    ck_assert(source_read(&spool.file.storage.source, 0, moved, sizeof moved, &why));
    ck_assert_mem_eq(moved, "ABCDEF", sizeof moved);
    spool_free(&spool);
}
END_TEST

START_TEST(no_level_has_smaller_blocks_than_the_one_below)
{
    for (size_t kind = 0; kind < KIND_INCOMPRESSIBLE; kind++)
        ck_assert_uint_ge(defaults_for_content(_i)[kind].block_size,
                          defaults_for_content(_i - 1)[kind].block_size);
}
END_TEST

START_TEST(halves_go_down_to_the_least_size)
{
    method whole = {.codec = &store_codec, .block_size = 4800};
    method_choice choice = {.candidates = &whole, .count = 1};
    method_plan plan = {.choices = &choice, .count = 1};
    failure why;
    ck_assert(method_plan_add_halves(&plan, 1200, &why));
    ck_assert_uint_eq(choice.count, 3);
    ck_assert_uint_eq(choice.candidates[1].block_size, 2400);
    ck_assert_uint_eq(choice.candidates[2].block_size, 1200);
    method_plan_free(&plan);
}
END_TEST

START_TEST(only_text_and_distant_repeats_gain_from_a_whole_block)
{
    enum { SIZE = 400000, PART = SIZE / 2 };
    const test_bytes text = test_sample(SAMPLE_WORDS, SIZE, 1);
    ck_assert(forecast_gains_from_whole((span){text.data, SIZE}, PART));
    ck_assert(!forecast_gains_from_whole((span){text.data, PART}, PART));

    const test_bytes data = test_sample(SAMPLE_RANDOM, SIZE, 1);
    for (size_t at = 0; at < SIZE; at += 10)
        data.data[at] = 0;
    ck_assert(!forecast_gains_from_whole((span){data.data, SIZE}, PART));
    memcpy(data.data + PART, data.data, PART / 2);
    ck_assert(forecast_gains_from_whole((span){data.data, SIZE}, PART));
    free(data.data);
    free(text.data);
}
END_TEST

int main(void)
{
    TCase *tests = tcase_create("archiver");
    tcase_add_loop_test(tests, crc32_agrees_with_its_definition_on_each_processor, 0,
                        COUNT_OF(cpu_masks));
    tcase_add_loop_test(tests, globs_match, 0, COUNT_OF(globs));
    tcase_add_test(tests, the_scalar_digest_agrees_with_libsodium);
    tcase_add_loop_test(tests, digests_in_lanes_agree_with_libsodium, 0, COUNT_OF(cpu_masks));
    tcase_add_test(tests, sizes_parse_or_are_refused);
    tcase_add_test(tests, typed_paths_become_names);
    tcase_add_test(tests, threads_give_way_to_memory);
    tcase_add_loop_test(tests, an_ordered_stage_sees_every_job_in_order, 1, 6);
    tcase_add_test(tests, the_7z_spool_moves_only_what_does_not_fit_to_its_file);
    tcase_add_loop_test(tests, no_level_has_smaller_blocks_than_the_one_below, 2, 10);
    tcase_add_test(tests, only_text_and_distant_repeats_gain_from_a_whole_block);
    tcase_add_test(tests, halves_go_down_to_the_least_size);
    return test_main("archiver", tests);
}
