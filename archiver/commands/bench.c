#include "archiver/cli/command.h"
#include "archiver/operations/benchmark.h"
#include "archiver/ui/text.h"

#include <fcntl.h>
#include <inttypes.h>

enum { MIN_LABEL_WIDTH = 10 };

/* Whether no other method packs faster to the same size or a smaller one. */
static bool is_unbeaten(const benchmark *self, const candidate *one)
{
    FOR_EACH (other, &self->candidates) {
        if (other->outcome.kind == FAILURE_NONE &&
            other->totals.packed_size <= one->totals.packed_size &&
            other->totals.encode_seconds < one->totals.encode_seconds)
            return false;
    }
    return one->outcome.kind == FAILURE_NONE;
}

static void print_json_gain(json_writer *json, const specialist_gain *gain)
{
    json_begin(json, "taken", JSON_OBJECT);
    json_number(json, "files", gain->files);
    json_number(json, "size", gain->size);
    json_number(json, "packed_size", gain->packed_size);
    json_number(json, "default_packed_size", gain->default_size);
    json_end(json);
}

static void print_gain(const benchmark *self, const candidate *one)
{
    const specialist_gain *gain = &one->gain;
    print_safely(stdout, one->label);
    if (gain->files == 0)
        printf(" leaves every file to %s.\n", self->usual.codec->name);
    else
        printf(" takes %" PRIu64 " of %" PRIu64
               " files, and packs their %s to %s: %.1f%% less than %s.\n",
               gain->files, self->files, format_size(gain->size).text,
               format_size(gain->packed_size).text,
               100 - 100 * (double)gain->packed_size / (double)gain->default_size,
               self->usual.codec->name);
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
        if (ok && one->is_specialist)
            print_json_gain(json, &one->gain);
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
    FOR_EACH (one, &self->candidates)
        name_width = (int)max_u64((uint64_t)name_width, strlen(one->label));
    printf("  %-*s %5s %12s %10s %12s %12s\n", name_width, "Method", "Level", "Size", "Bits/char",
           "Pack MB/s", "Unpack MB/s");
    FOR_EACH (one, &self->candidates)
        print_result(self, one, NULL, name_width);
    printf("* No other method is both smaller and faster to pack. One core, %s.\n",
           format_size(self->size).text);
    FOR_EACH (one, &self->candidates) {
        if (one->is_specialist && one->outcome.kind == FAILURE_NONE)
            print_gain(self, one);
    }
}

static void print_as_json(json_writer *json, const benchmark *self)
{
    json_number(json, "files", self->files);
    json_number(json, "size", self->size);
    json_begin(json, "results", JSON_ARRAY);
    FOR_EACH (one, &self->candidates)
        print_result(self, one, json, 0);
    json_end(json);
}

static exit_status run(session *work)
{
    benchmark self = {.work = work};
    survey found = {0};
    failure why;
    bool ok = session_prepare_work(work, &why) && session_read_names(work, 0, &why) &&
              benchmark_add_methods(&self, &why);
    const survey_rules rules = {
        .walk = {.base = AT_FDCWD, .excluded = &work->excluded, .follows_links = true},
        .threads = 1};
    ok = ok && survey_run(&found, work->names, &rules, work->log, &why) &&
         benchmark_measure(&self, &found, &why);
    const exit_status status =
        ok ? terminal_status(&work->terminal) : terminal_fatal(&work->terminal, &why);
    if (ok && has_option(work->given, OPTION_JSON))
        print_as_json(&work->json, &self);
    else if (ok)
        print_table(&self);
    survey_free(&found);
    benchmark_free(&self);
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
