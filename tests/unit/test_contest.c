/* Which methods a contest tries in full. The codecs here only pretend: each claims a fixed share of
 * its input, one for samples and one for the whole content. */
#include "archiver/codecs/coder/contest.h"
#include "archiver/codecs/coder/forecast.h"
#include "tests/unit/support.h"

enum { PRIVATE_ID = 0xC3D0, PRETENDERS = 3, LARGE = 2 * SAMPLED_CONTENT, SMALL = 20000 };

typedef struct pretender {
    const char *name;
    unsigned on_sample; /* in percent */
    unsigned on_whole;
    bool is_from_elsewhere;
    bool is_favourite;
    unsigned full_runs;
} pretender;

static pretender *field;
static size_t content_size;

/* A pretender's number is its level. */
static pleat_status pretend(pleat_call *call, const uint8_t *raw, size_t raw_size, uint8_t *coded,
                            size_t capacity, size_t *coded_size)
{
    (void)raw;
    pretender *self = &field[call->level];
    const bool is_whole = raw_size == content_size;
    self->full_runs += is_whole;
    *coded_size = raw_size / 100 * (is_whole ? self->on_whole : self->on_sample);
    ck_assert_uint_le(*coded_size, capacity);
    memset(coded, 0, *coded_size);
    return PLEAT_OK;
}

/* Returns the winner's number, and frees the content. */
static int hold_contest(pretender entrants[PRETENDERS], test_bytes content, bool only_picks)
{
    static const pleat_block_codec calls = {.size = sizeof calls, .encode = pretend};
    installed_codec installed[PRETENDERS];
    method candidates[PRETENDERS];
    for (int i = 0; i < PRETENDERS; i++) {
        installed[i] = (installed_codec){
            .descriptor = {.id = PRIVATE_ID, .name = entrants[i].name, .block = &calls},
            .origin = {.is_bundled = !entrants[i].is_from_elsewhere}};
        candidates[i] = (method){.codec = &installed[i].descriptor,
                                 .level = i,
                                 .block_size = LARGE,
                                 .is_favourite = entrants[i].is_favourite};
    }
    field = entrants;
    content_size = content.size;
    coder worker = coder_start(UINT64_MAX);
    buffer out = {0};
    buffer scratch = {0};
    method winner;
    failure why;
    const method_choice choice = {.candidates = candidates, .count = PRETENDERS};
    const span raw = {content.data, content.size};
    ck_assert(only_picks ? contest_pick(&worker, &choice, raw, &scratch, &winner, &why)
                         : contest_run(&worker, &choice, raw, &out, &scratch, &winner, &why));
    const size_t claimed = content.size / 100 * entrants[winner.level].on_whole;
    ck_assert(only_picks || (out.size > claimed && out.size <= claimed + BLOCK_HEADER_MAX));
    buffer_free(&out);
    buffer_free(&scratch);
    coder_free(&worker);
    free(content.data);
    return winner.level;
}

static int winner_among(pretender entrants[PRETENDERS], test_bytes content)
{
    return hold_contest(entrants, content, false);
}

static test_bytes unrepeated(size_t size)
{
    return test_sample(SAMPLE_RANDOM, size, 1);
}

START_TEST(clear_losers_get_only_the_sample)
{
    pretender entrants[] = {{"xz", .on_sample = 40, .on_whole = 40},
                            {"bwt", .on_sample = 40, .on_whole = 40},
                            {"ppm", .on_sample = 30, .on_whole = 30}};
    ck_assert_int_eq(winner_among(entrants, unrepeated(LARGE)), 2);
    ck_assert_uint_eq(entrants[0].full_runs + entrants[1].full_runs, 0);
}
END_TEST

START_TEST(a_pick_codes_the_whole_only_between_close_rivals)
{
    pretender clear[] = {{"xz", .on_sample = 40, .on_whole = 40},
                         {"bwt", .on_sample = 40, .on_whole = 40},
                         {"ppm", .on_sample = 30, .on_whole = 30}};
    ck_assert_int_eq(hold_contest(clear, unrepeated(LARGE), true), 2);
    ck_assert_uint_eq(clear[2].full_runs, 0);
    pretender close[] = {{"xz", .on_sample = 30, .on_whole = 30},
                         {"bwt", .on_sample = 40, .on_whole = 40},
                         {"ppm", .on_sample = 30, .on_whole = 20}};
    ck_assert_int_eq(hold_contest(close, unrepeated(LARGE), true), 2);
}
END_TEST

START_TEST(a_favourite_is_kept_though_it_loses_on_the_sample)
{
    pretender entrants[] = {{"xz", .on_sample = 40, .on_whole = 40},
                            {"bwt", .on_sample = 30, .on_whole = 30},
                            {"ppm", .on_sample = 60, .on_whole = 29, .is_favourite = true}};
    ck_assert_int_eq(winner_among(entrants, unrepeated(LARGE)), 2);
    ck_assert_uint_eq(entrants[0].full_runs, 0);
}
END_TEST

START_TEST(a_plugin_from_elsewhere_gets_the_benefit_of_the_doubt)
{
    pretender behind[] = {{"xz", .on_sample = 60, .on_whole = 60},
                          {"ppm", .on_sample = 30, .on_whole = 30},
                          {"lzw", .on_sample = 33, .on_whole = 20, .is_from_elsewhere = true}};
    ck_assert_int_eq(winner_among(behind, unrepeated(LARGE)), 2);
    pretender ahead[] = {{"xz", .on_sample = 60, .on_whole = 60},
                         {"ppm", .on_sample = 30, .on_whole = 20},
                         {"mine", .on_sample = 30, .on_whole = 30, .is_from_elsewhere = true}};
    ck_assert_int_eq(winner_among(ahead, unrepeated(LARGE)), 1);
}
END_TEST

START_TEST(a_tie_goes_to_the_earlier_candidate_whichever_ran_first)
{
    pretender entrants[] = {{"xz", .on_sample = 30, .on_whole = 30},
                            {"bwt", .on_sample = 31, .on_whole = 30},
                            {"ppm", .on_sample = 60, .on_whole = 60}};
    ck_assert_int_eq(winner_among(entrants, unrepeated(LARGE)), 0);
    ck_assert_uint_eq(entrants[1].full_runs, 1);
}
END_TEST

START_TEST(distant_repeats_keep_others_in_until_one_finds_them)
{
    enum { PERIOD = 100001 };
    const test_bytes content = unrepeated(LARGE);
    for (size_t i = PERIOD; i < content.size; i++)
        content.data[i] = content.data[i - PERIOD];
    pretender entrants[] = {{"xz", .on_sample = 50, .on_whole = 2},
                            {"lzw", .on_sample = 70, .on_whole = 70},
                            {"ppm", .on_sample = 30, .on_whole = 30}};
    ck_assert_int_eq(winner_among(entrants, content), 0);
    ck_assert_uint_eq(entrants[1].full_runs, 0);
}
END_TEST

START_TEST(small_content_without_deflate_is_tried_by_all)
{
    pretender entrants[] = {{"xz", .on_sample = 0, .on_whole = 40},
                            {"bwt", .on_sample = 0, .on_whole = 30},
                            {"lzw", .on_sample = 0, .on_whole = 20}};
    ck_assert_int_eq(winner_among(entrants, unrepeated(SMALL)), 2);
}
END_TEST

START_TEST(deflate_gives_a_forecast_only_for_bundled_codecs)
{
    const test_bytes text = test_sample(SAMPLE_WORDS, SMALL, 1);
    const deflate_forecast forecast = forecast_from_deflate((span){text.data, SMALL}, SMALL / 3);
    installed_codec lzw = {.descriptor = {.name = "lzw"}, .origin = {.is_bundled = true}};
    const method how = {.codec = &lzw.descriptor};
    ck_assert_int_eq(forecast.texture, TEXTURE_TEXT);
    ck_assert_uint_eq(forecast_least_size(forecast, &how), SMALL / 3);
    lzw.origin.is_bundled = false;
    ck_assert_uint_eq(forecast_least_size(forecast, &how), 0);
    free(text.data);
}
END_TEST

int main(void)
{
    TCase *tests = tcase_create("contest");
    tcase_add_test(tests, clear_losers_get_only_the_sample);
    tcase_add_test(tests, a_pick_codes_the_whole_only_between_close_rivals);
    tcase_add_test(tests, a_favourite_is_kept_though_it_loses_on_the_sample);
    tcase_add_test(tests, a_plugin_from_elsewhere_gets_the_benefit_of_the_doubt);
    tcase_add_test(tests, a_tie_goes_to_the_earlier_candidate_whichever_ran_first);
    tcase_add_test(tests, distant_repeats_keep_others_in_until_one_finds_them);
    tcase_add_test(tests, small_content_without_deflate_is_tried_by_all);
    tcase_add_test(tests, deflate_gives_a_forecast_only_for_bundled_codecs);
    return test_main("contest", tests);
}
