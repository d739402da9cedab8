#include "archiver/cli/command.h"
#include "archiver/codecs/coder/contest.h"
#include "archiver/codecs/coder/trial.h"
#include "archiver/codecs/method/options.h"
#include "archiver/fs/survey.h"
#include "archiver/ui/text.h"
#include "archiver/write/disk.h"

#include <fcntl.h>
#include <inttypes.h>

/* A file is held in memory three times over, so only this many bytes of it are tried. */
enum { MAX_SAMPLE = 256 << 20 };
enum { MIN_LABEL_WIDTH = 10 };
#define SECONDS_PER_DIRECTION 0.2

typedef struct candidate {
    method how;
    char label[METHOD_SPELLING_MAX];
    trial_totals totals;
    failure outcome;
} candidate;

typedef struct benchmark {
    session *work;
    method_plan plan;
    candidate *candidates; /* has room for each method twice: alone, and behind a filter */
    size_t count;
    uint64_t size;
    uint64_t files;
} benchmark;

/* trial_run() verifies the bytes outside the time that it measures, so the method must not. */
static void add_candidate(benchmark *self, method how)
{
    how.verifies = false;
    how.may_drop_out = false;
    candidate *added = &self->candidates[self->count++];
    *added = (candidate){.how = how};
    method_spell(&how, added->label);
}

/* Without -m, every codec that encodes takes part, at its default level or the nearest to -L. */
static bool add_methods(benchmark *self, failure *why)
{
    method_plan *plan = &self->plan;
    const arguments *given = self->work->given;
    const char *best = "best";
    const text_list names = has_option(given, OPTION_METHOD)
                                ? given->values[OPTION_METHOD]
                                : (text_list){.items = &best, .count = 1};
    const bool has_level = has_option(given, OPTION_LEVEL);
    const method_request request = {
        .level = has_level ? (int)min_u64(given->numbers[OPTION_LEVEL], INT32_MAX) : LEVEL_DEFAULT,
        .options = given->values[OPTION_CODEC_OPTION]};
    if (!method_plan_build_each(plan, &self->work->codecs, &request, names, why))
        return false;
    size_t total = 0;
    for (size_t i = 0; i < plan->count; i++)
        total += plan->choices[i].count;
    self->candidates = arena_take(&plan->pool, 2 * total * sizeof(candidate), why);
    for (size_t i = 0; self->candidates != NULL && i < plan->count; i++) {
        for (size_t k = 0; k < plan->choices[i].count; k++)
            add_candidate(self, plan->choices[i].candidates[k]);
    }
    return self->candidates != NULL;
}

static bool read_sample(disk_file file, buffer *content, failure *why)
{
    const pack_settings from_here = {.base = AT_FDCWD, .follows_links = true};
    failure change;
    file.size = min_u64(file.size, MAX_SAMPLE);
    return disk_read_whole(&from_here, &file, (size_t)file.size, content, &change, why);
}

/* Adds each codec again, behind the filter that -m best would try on the largest file. Whatever
 * fails here fails again in measure_files(), and is reported there. */
static void add_filtered(benchmark *self, const survey *found, trial *tester, buffer *content)
{
    const disk_file *largest = NULL;
    for (const disk_file *file = found->files; file < found->files + found->count; file++) {
        if (S_ISREG(file->mode) && file->size > (largest != NULL ? largest->size : 0))
            largest = file;
    }
    for (size_t i = 0; largest != NULL && i < self->plan.count; i++) {
        const method_choice *choice = &self->plan.choices[i];
        filter_setting filter;
        failure ignored;
        tester->coder.entry_name = largest->path;
        if (choice->filter_count == 0 || !read_sample(*largest, content, &ignored) ||
            !contest_find_filter(&tester->coder, choice, span_of_buffer(content), &tester->coded,
                                 &filter, &ignored))
            continue;
        for (size_t k = 0; filter.chains != NULL && k < choice->count; k++) {
            if (choice->candidates[k].codec != &store_codec)
                add_candidate(self, method_with_filter(filter, k));
        }
    }
}

static void measure_file(benchmark *self, trial *tester, const disk_file *file, span content,
                         double share)
{
    self->size += content.size;
    self->files++;
    tester->coder.entry_name = file->path;
    for (candidate *at = self->candidates; at < self->candidates + self->count; at++) {
        failure why;
        if (at->outcome.kind == FAILURE_NONE &&
            !trial_run(tester, &at->how, content, SECONDS_PER_DIRECTION * share, &at->totals,
                       &why)) {
            failure_prefix(&why, at->how.codec->name);
            report_problem(self->work->log, file->path, &why);
            at->outcome = why;
        }
        report_advance(self->work->log, content.size);
    }
}

static bool measure_files(benchmark *self, const survey *found, failure *why)
{
    trial tester = {.coder = coder_start(self->work->allowed.memory)};
    buffer content = {0};
    add_filtered(self, found, &tester, &content);
    self->work->terminal.bytes_expected = found->total_size * self->count;
    for (size_t i = 0; i < found->count; i++) {
        const disk_file file = found->files[i];
        if (!S_ISREG(file.mode) || file.size == 0)
            continue;
        if (file.size > MAX_SAMPLE)
            report_note(self->work->log, "%s: trying its first %s", file.path,
                        format_size(MAX_SAMPLE).text);
        if (!read_sample(file, &content, why))
            report_problem(self->work->log, file.path, why);
        else if (content.size > 0)
            measure_file(self, &tester, &file, span_of_buffer(&content),
                         (double)content.size / (double)found->total_size);
    }
    buffer_free(&content);
    trial_free(&tester);
    return self->size > 0 ||
           fail(why, FAILURE_REFUSED, "there is no content to try the methods on");
}

/* Whether no other method packs faster to the same size or a smaller one. */
static bool is_unbeaten(const benchmark *self, const candidate *one)
{
    for (const candidate *other = self->candidates; other < self->candidates + self->count;
         other++) {
        if (other->outcome.kind == FAILURE_NONE &&
            other->totals.packed_size <= one->totals.packed_size &&
            other->totals.encode_seconds < one->totals.encode_seconds)
            return false;
    }
    return one->outcome.kind == FAILURE_NONE;
}

/* `json` is NULL for a row of the table. */
static void print_result(const benchmark *self, const candidate *one, json_writer *json,
                         int name_width)
{
    const double size = (double)self->size;
    const double bits = 8 * (double)one->totals.packed_size / size;
    const double encode_speed = size / 1e6 / (one->totals.encode_seconds + 1e-9);
    const double decode_speed = size / 1e6 / (one->totals.decode_seconds + 1e-9);
    const bool ok = one->outcome.kind == FAILURE_NONE;
    if (json != NULL) {
        json_begin(json, NULL, JSON_OBJECT);
        json_string(json, "method", one->how.codec->name);
        json_string(json, "label", one->label);
        json_signed(json, "level", one->how.level);
        json_boolean(json, "verified", ok);
        if (ok) {
            json_number(json, "packed_size", one->totals.packed_size);
            json_decimal(json, "bits_per_character", bits, 4);
            json_decimal(json, "encode_mb_per_s", encode_speed, 2);
            json_decimal(json, "decode_mb_per_s", decode_speed, 2);
            json_boolean(json, "unbeaten", is_unbeaten(self, one));
        }
        json_end(json);
        return;
    }
    fputs(is_unbeaten(self, one) ? "* " : "  ", stdout);
    print_safely(stdout, one->label);
    printf("%*s", name_width - (int)strlen(one->label), "");
    if (ok)
        printf(" %5.0d %12" PRIu64 " %10.3f %12.1f %12.1f\n", one->how.level,
               one->totals.packed_size, bits, encode_speed, decode_speed);
    else
        puts(" FAILED");
}

static void print_table(const benchmark *self)
{
    int name_width = MIN_LABEL_WIDTH;
    for (size_t i = 0; i < self->count; i++)
        name_width = (int)max_u64((uint64_t)name_width, strlen(self->candidates[i].label));
    printf("  %-*s %5s %12s %10s %12s %12s\n", name_width, "Method", "Level", "Size", "Bits/char",
           "Pack MB/s", "Unpack MB/s");
    for (size_t i = 0; i < self->count; i++)
        print_result(self, &self->candidates[i], NULL, name_width);
    printf("* No other method is both smaller and faster to pack. One core, %s.\n",
           format_size(self->size).text);
}

static void print_as_json(json_writer *json, const benchmark *self)
{
    json_number(json, "files", self->files);
    json_number(json, "size", self->size);
    json_begin(json, "results", JSON_ARRAY);
    for (size_t i = 0; i < self->count; i++)
        print_result(self, &self->candidates[i], json, 0);
    json_end(json);
}

static exit_status run(session *work)
{
    benchmark self = {.work = work};
    survey found = {0};
    failure why;
    bool ok = session_prepare_work(work, &why) && session_read_names(work, 0, &why) &&
              add_methods(&self, &why);
    const survey_rules rules = {
        .walk = {.base = AT_FDCWD, .excluded = &work->excluded, .follows_links = true},
        .threads = 1};
    ok = ok && survey_run(&found, work->names, &rules, work->log, &why) &&
         measure_files(&self, &found, &why);
    const exit_status status =
        ok ? terminal_status(&work->terminal) : terminal_fatal(&work->terminal, &why);
    if (ok && has_option(work->given, OPTION_JSON))
        print_as_json(&work->json, &self);
    else if (ok)
        print_table(&self);
    survey_free(&found);
    method_plan_free(&self.plan);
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
