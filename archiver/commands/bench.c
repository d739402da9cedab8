#include "archiver/cli/command.h"
#include "archiver/codecs/coder/contest.h"
#include "archiver/codecs/coder/trial.h"
#include "archiver/codecs/method/options.h"
#include "archiver/fs/survey.h"
#include "archiver/ui/text.h"
#include "archiver/write/disk.h"

#include <fcntl.h>
#include <inttypes.h>

/* A file is held in memory three times over, so only this much of it is tried. */
enum { MAX_SAMPLE = 256 << 20 };
enum { MIN_LABEL_WIDTH = 10 };
#define SECONDS_PER_DIRECTION 0.2

typedef struct contestant {
    method how;
    trial_totals totals;
    failure outcome;
} contestant;

typedef struct contest {
    session *work;
    const method_plan *plan;
    contestant *entrants; /* with room for each candidate a second time, behind a filter */
    size_t count;
    uint64_t size;
    uint64_t files;
} contest;

/* A trial compares the bytes itself, outside the time that it measures. */
static void add_entrant(contest *race, method how)
{
    how.verifies = false;
    how.may_drop_out = false;
    race->entrants[race->count++] = (contestant){.how = how};
}

/* Without -m, every codec that encodes takes part, at its default level or the nearest to -L. */
static bool enter(contest *race, method_plan *plan, failure *why)
{
    const arguments *given = race->work->given;
    const char *best = "best";
    const text_list names = has_option(given, OPTION_METHOD)
                                ? given->values[OPTION_METHOD]
                                : (text_list){.items = &best, .count = 1};
    const bool has_level = has_option(given, OPTION_LEVEL);
    const method_request request = {
        .level = has_level ? (int)min_u64(given->numbers[OPTION_LEVEL], INT32_MAX) : LEVEL_DEFAULT,
        .options = given->values[OPTION_CODEC_OPTION]};
    if (!method_plan_build_each(plan, &race->work->codecs, &request, names, why))
        return false;
    size_t total = 0;
    for (size_t i = 0; i < plan->count; i++)
        total += plan->choices[i].count;
    race->plan = plan;
    race->entrants = arena_take(&plan->pool, 2 * total * sizeof(contestant), why);
    for (size_t i = 0; race->entrants != NULL && i < plan->count; i++) {
        for (size_t k = 0; k < plan->choices[i].count; k++)
            add_entrant(race, plan->choices[i].candidates[k]);
    }
    return race->entrants != NULL;
}

static bool read_sample(disk_file file, buffer *content, failure *why)
{
    const pack_settings from_here = {.base = AT_FDCWD, .follows_links = true};
    failure change;
    file.size = min_u64(file.size, MAX_SAMPLE);
    return disk_read_whole(&from_here, &file, (size_t)file.size, content, &change, why);
}

/* The filter that -m best would try on the largest file enters too, before each codec. Whatever
 * fails here fails again in the race, and is reported there. */
static void enter_filter(contest *race, const survey *found, trial *bench, buffer *content)
{
    const disk_file *largest = NULL;
    for (const disk_file *file = found->files; file < found->files + found->count; file++) {
        if (S_ISREG(file->mode) && file->size > (largest != NULL ? largest->size : 0))
            largest = file;
    }
    for (size_t i = 0; largest != NULL && i < race->plan->count; i++) {
        const method_choice *choice = &race->plan->choices[i];
        filter_setting filter;
        failure ignored;
        bench->coder.entry_name = largest->path;
        if (choice->filter_count == 0 || !read_sample(*largest, content, &ignored) ||
            !contest_find_filter(&bench->coder, choice, (span){content->data, content->size},
                                 &bench->coded, &filter, &ignored))
            continue;
        for (size_t k = 0; filter.chains != NULL && k < choice->count; k++) {
            if (choice->candidates[k].codec != &store_codec)
                add_entrant(race, method_with_filter(filter, k));
        }
    }
}

static void race_on(contest *race, trial *bench, const disk_file *file, span content, double share)
{
    race->size += content.size;
    race->files++;
    bench->coder.entry_name = file->path;
    for (contestant *at = race->entrants; at < race->entrants + race->count; at++) {
        failure why;
        if (at->outcome.kind == FAILURE_NONE &&
            !trial_run(bench, &at->how, content, SECONDS_PER_DIRECTION * share, &at->totals,
                       &why)) {
            failure_prefix(&why, at->how.codec->name);
            report_problem(race->work->log, file->path, &why);
            at->outcome = why;
        }
        report_advance(race->work->log, content.size);
    }
}

static bool race_on_files(contest *race, const survey *found, failure *why)
{
    trial bench = {.coder = coder_start(race->work->allowed.memory)};
    buffer content = {0};
    enter_filter(race, found, &bench, &content);
    race->work->terminal.bytes_expected = found->total_size * race->count;
    for (size_t i = 0; i < found->count; i++) {
        const disk_file file = found->files[i];
        if (!S_ISREG(file.mode) || file.size == 0)
            continue;
        if (file.size > MAX_SAMPLE)
            report_note(race->work->log, "%s: trying its first %s", file.path,
                        format_size(MAX_SAMPLE).text);
        if (!read_sample(file, &content, why))
            report_problem(race->work->log, file.path, why);
        else if (content.size > 0)
            race_on(race, &bench, &file, span_of_buffer(&content),
                    (double)content.size / (double)found->total_size);
    }
    buffer_free(&content);
    trial_free(&bench);
    return race->size > 0 ||
           fail(why, FAILURE_REFUSED, "there is no content to try the methods on");
}

/* No other is at least as good on both size and the time to pack, and better on one. */
static bool is_unbeaten(const contest *race, const contestant *one)
{
    for (const contestant *other = race->entrants; other < race->entrants + race->count; other++) {
        if (other->outcome.kind == FAILURE_NONE &&
            other->totals.packed_size <= one->totals.packed_size &&
            other->totals.encode_seconds < one->totals.encode_seconds)
            return false;
    }
    return one->outcome.kind == FAILURE_NONE;
}

/* `json` is NULL for a row of the table. */
static void print_result(const contest *race, const contestant *one, json_writer *json,
                         int name_width)
{
    const double size = (double)race->size;
    const double bits = 8 * (double)one->totals.packed_size / size;
    const double encode_speed = size / 1e6 / (one->totals.encode_seconds + 1e-9);
    const double decode_speed = size / 1e6 / (one->totals.decode_seconds + 1e-9);
    const bool ok = one->outcome.kind == FAILURE_NONE;
    char label[METHOD_SPELLING_MAX];
    method_spell(&one->how, label);
    if (json != NULL) {
        json_begin(json, NULL, JSON_OBJECT);
        json_string(json, "method", one->how.codec->name);
        json_string(json, "label", label);
        json_signed(json, "level", one->how.level);
        json_boolean(json, "verified", ok);
        if (ok) {
            json_number(json, "packed_size", one->totals.packed_size);
            json_decimal(json, "bits_per_character", bits, 4);
            json_decimal(json, "encode_mb_per_s", encode_speed, 2);
            json_decimal(json, "decode_mb_per_s", decode_speed, 2);
            json_boolean(json, "unbeaten", is_unbeaten(race, one));
        }
        json_end(json);
        return;
    }
    fputs(is_unbeaten(race, one) ? "* " : "  ", stdout);
    print_safely(stdout, label);
    printf("%*s", name_width - (int)strlen(label), "");
    if (ok)
        printf(" %5.0d %12" PRIu64 " %10.3f %12.1f %12.1f\n", one->how.level,
               one->totals.packed_size, bits, encode_speed, decode_speed);
    else
        puts(" FAILED");
}

static int widest_label(const contest *race)
{
    size_t widest = MIN_LABEL_WIDTH;
    for (size_t i = 0; i < race->count; i++) {
        char label[METHOD_SPELLING_MAX];
        method_spell(&race->entrants[i].how, label);
        widest = (size_t)max_u64(widest, strlen(label));
    }
    return (int)widest;
}

static void print_table(const contest *race)
{
    const int name_width = widest_label(race);
    printf("  %-*s %5s %12s %10s %12s %12s\n", name_width, "Method", "Level", "Size", "Bits/char",
           "Pack MB/s", "Unpack MB/s");
    for (size_t i = 0; i < race->count; i++)
        print_result(race, &race->entrants[i], NULL, name_width);
    printf("* No other method is both smaller and faster to pack. One core, %s.\n",
           format_size(race->size).text);
}

static void print_as_json(json_writer *json, const contest *race)
{
    json_number(json, "files", race->files);
    json_number(json, "size", race->size);
    json_begin(json, "results", JSON_ARRAY);
    for (size_t i = 0; i < race->count; i++)
        print_result(race, &race->entrants[i], json, 0);
    json_end(json);
}

static exit_status run(session *work)
{
    contest race = {.work = work};
    method_plan plan = {0};
    survey found = {0};
    failure why;
    bool ok = session_prepare_work(work, &why) && session_read_names(work, 0, &why) &&
              enter(&race, &plan, &why);
    const survey_rules rules = {
        .walk = {.base = AT_FDCWD, .excluded = &work->excluded, .follows_links = true},
        .threads = 1};
    ok = ok && survey_run(&found, work->names, &rules, work->log, &why) &&
         race_on_files(&race, &found, &why);
    const exit_status status =
        ok ? terminal_status(&work->terminal) : terminal_fatal(&work->terminal, &why);
    if (ok && has_option(work->given, OPTION_JSON))
        print_as_json(&work->json, &race);
    else if (ok)
        print_table(&race);
    survey_free(&found);
    method_plan_free(&plan);
    return status;
}

const command bench_command = {
    .name = "bench",
    .operands = "PATH...",
    .min_operands = 1,
    .max_operands = MANY_OPERANDS,
    .summary = "Compare the installed methods on your own files",
    .examples = "  pleat bench logs\n"
                "  pleat bench program -m bwt -m x86+bwt -m x86+zstd:19\n"
                "  pleat bench dump.sql -m bwt -o block=64M --json\n",
    .main_options = {OPTION_METHOD, OPTION_LEVEL, OPTION_CODEC_OPTION, OPTION_EXCLUDE, OPTION_JSON},
    .repeatable = OPTION_METHOD,
    .empty_json = {{"files", JSON_ZERO}, {"size", JSON_ZERO}, {"results", JSON_EMPTY_ARRAY}},
    .run = run,
};
