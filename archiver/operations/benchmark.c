#include "archiver/operations/benchmark.h"

#include "archiver/codecs/coder/contest.h"
#include "archiver/containers/table.h"
#include "archiver/ui/text.h"
#include "archiver/write/disk.h"
#include "archiver/write/specialist.h"

#include <fcntl.h>

/* A file is held in memory three times over, so only this many bytes of it are tried. */
enum { MAX_SAMPLE = 256 << 20 };
#define SECONDS_PER_DIRECTION 0.2

void benchmark_free(benchmark *self)
{
    array_free(&self->candidates);
    method_plan_free(&self->plan);
}

static bool add_candidate(benchmark *self, method how, bool is_named, failure *why)
{
    const bool is_specialist = method_recogniser(how.codec).calls != NULL;
    candidate added = {
        .how = how, .is_specialist = is_specialist, .is_wanted = is_named || !is_specialist};
    method_spell(&how, added.label);
    return array_push(&self->candidates, added, why);
}

static const char *usual_name(void)
{
    return format_named("pleat")->container->default_method;
}

bool benchmark_add_methods(benchmark *self, failure *why)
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
        .default_name = usual_name(),
        .options = given->values[OPTION_CODEC_OPTION]};
    bool ok = method_plan_build_each(plan, &self->work->codecs, &request, names, why);
    for (const method_choice *choice = plan->choices; ok && choice < plan->choices + plan->count;
         choice++) {
        for (size_t i = 0; ok && i < choice->count; i++)
            ok = add_candidate(self, choice->candidates[i], true, why);
        for (size_t i = 0; ok && i < choice->specialist_count; i++)
            ok = add_candidate(self, choice->specialists[i], false, why);
    }
    return ok;
}

static bool read_sample(disk_file file, size_t limit, buffer *content, failure *why)
{
    const pack_settings from_here = {.base = AT_FDCWD, .follows_links = true};
    failure change;
    file.size = min_u64(file.size, limit);
    return disk_read_whole(&from_here, &file, (size_t)file.size, content, &change, why);
}

/* Adds each codec again, behind the filter that -m best would try on the largest file. Whatever
 * fails here fails again when it is measured, and is reported there. */
static bool add_filtered(benchmark *self, const survey *found, trial *tester, buffer *content,
                         failure *why)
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
        if (choice->filter_count == 0 || !read_sample(*largest, MAX_SAMPLE, content, &ignored) ||
            !contest_find_filter(&tester->coder, choice, span_of_buffer(content), &tester->coded,
                                 &filter, &ignored))
            continue;
        for (size_t k = 0; filter.chains != NULL && k < choice->count; k++) {
            if (choice->candidates[k].codec != &store_codec &&
                method_recogniser(filter.chains[k].codec).calls == NULL &&
                !add_candidate(self, method_with_filter(filter, k), true, why))
                return false;
        }
    }
    return true;
}

static bool recognises(const benchmark *self, candidate *one, file_head head, method *how)
{
    const method_choice alone = {.specialists = &one->how, .specialist_count = 1};
    return specialist_recognise(&alone, head, self->work->allowed.memory, how);
}

/* Drops the specialists that have nothing to show, and finds the default method for the others. */
static bool sift_specialists(benchmark *self, const survey *found, buffer *head, failure *why)
{
    for (const disk_file *file = found->files; file < found->files + found->count; file++) {
        method how;
        if (!S_ISREG(file->mode) || !read_sample(*file, PLEAT_HEAD_SIZE, head, why))
            continue;
        FOR_EACH (one, &self->candidates)
            one->is_wanted =
                one->is_wanted ||
                recognises(self, one, (file_head){file->path, span_of_buffer(head), file->size},
                           &how);
    }
    size_t kept = 0;
    bool has_specialist = false;
    FOR_EACH (one, &self->candidates) {
        has_specialist |= one->is_wanted && one->is_specialist;
        if (one->is_wanted)
            self->candidates.items[kept++] = *one;
    }
    self->candidates.count = kept;
    const pleat_codec *usual =
        has_specialist ? registry_find_name(&self->work->codecs, usual_name(), why) : NULL;
    if (usual != NULL)
        self->usual = method_default(usual);
    return usual != NULL || !has_specialist;
}

/* One file, and the time that its trials may take in each direction. */
typedef struct sample {
    file_head file;
    double seconds;
    trial_totals usual; /* of the default method, if there is a specialist */
} sample;

/* trial_run() verifies the bytes outside the time that it measures, so the method must not. */
static bool try_method(trial *tester, method how, const sample *on, trial_totals *totals,
                       failure *why)
{
    how.verifies = how.may_drop_out = false;
    if (trial_run(tester, &how, on->file.bytes, on->seconds, totals, why))
        return true;
    failure_prefix(why, how.codec->name);
    return false;
}

static bool try_specialist(benchmark *self, trial *tester, candidate *one, const sample *on,
                           failure *why)
{
    trial_totals own = {.packed_size = UINT64_MAX};
    method how;
    if (recognises(self, one, on->file, &how)) {
        own.packed_size = 0;
        if (!try_method(tester, how, on, &own, why))
            return false;
    }
    if (own.packed_size < on->usual.packed_size) {
        one->gain.files++;
        one->gain.size += on->file.bytes.size;
        one->gain.packed_size += own.packed_size;
        one->gain.default_size += on->usual.packed_size;
    } else {
        own = (trial_totals){on->usual.packed_size, own.encode_seconds + on->usual.encode_seconds,
                             on->usual.decode_seconds};
    }
    one->totals.packed_size += own.packed_size;
    one->totals.encode_seconds += own.encode_seconds;
    one->totals.decode_seconds += own.decode_seconds;
    return true;
}

static bool measure_file(benchmark *self, trial *tester, sample on, failure *why)
{
    self->size += on.file.bytes.size;
    self->files++;
    tester->coder.entry_name = on.file.name;
    if (self->usual.codec != NULL && !try_method(tester, self->usual, &on, &on.usual, why))
        return false;
    FOR_EACH (one, &self->candidates) {
        failure fault;
        if (one->outcome.kind == FAILURE_NONE &&
            !(one->is_specialist ? try_specialist(self, tester, one, &on, &fault)
                                 : try_method(tester, one->how, &on, &one->totals, &fault))) {
            report_problem(self->work->log, on.file.name, &fault);
            one->outcome = fault;
        }
        report_advance(self->work->log, on.file.bytes.size);
    }
    return true;
}

bool benchmark_measure(benchmark *self, const survey *found, failure *why)
{
    trial tester = {.coder = coder_start(self->work->allowed.memory)};
    buffer content = {0};
    bool ok = add_filtered(self, found, &tester, &content, why) &&
              sift_specialists(self, found, &content, why);
    self->work->terminal.bytes_expected = found->total_size * self->candidates.count;
    for (size_t i = 0; ok && i < found->count; i++) {
        const disk_file file = found->files[i];
        if (!S_ISREG(file.mode) || file.size == 0)
            continue;
        if (file.size > MAX_SAMPLE)
            report_note(self->work->log, "%s: trying its first %s", file.path,
                        format_size(MAX_SAMPLE).text);
        if (!read_sample(file, MAX_SAMPLE, &content, why))
            report_problem(self->work->log, file.path, why);
        else if (content.size > 0)
            ok = measure_file(self, &tester,
                              (sample){.file = {file.path, span_of_buffer(&content), content.size},
                                       .seconds = SECONDS_PER_DIRECTION * (double)content.size /
                                                  (double)found->total_size},
                              why);
    }
    buffer_free(&content);
    trial_free(&tester);
    return ok && (self->size > 0 ||
                  fail(why, FAILURE_REFUSED, "there is no content to try the methods on"));
}
