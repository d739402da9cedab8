#include "archiver/cli/command.h"
#include "archiver/codecs/registry/plugin_file.h"
#include "archiver/conformance/suite.h"
#include "archiver/fs/survey.h"
#include "archiver/ui/text.h"

#include <dlfcn.h>
#include <fcntl.h>
#include <inttypes.h>
#include <limits.h>
#include <unistd.h>

enum { DEFAULT_SECONDS_PER_CALL = 20 };

typedef struct tally {
    bool is_quiet;
    const char *member_name; /* of the codec, filter or unwrapper at hand */
    unsigned passed;
    unsigned failed;
    unsigned untested; /* recognisers that had no sample of their kind */
    unsigned tested;   /* recognisers whose samples have come back */
} tally;

static void print_census(const check_result *result)
{
    const census *taken = result->census;
    printf(": %zu of %zu recognised, %" PRIu64 " of %" PRIu64 " %s accepted",
           taken->recognised_files, result->sample_count, taken->accepted_parts, taken->parts,
           result->parts_name);
}

static void print_result(void *context, const check_result *result)
{
    static const char *const labels[] = {[VERDICT_PASSED] = "ok",
                                         [VERDICT_FAILED] = "FAIL",
                                         [VERDICT_SKIPPED] = "skip",
                                         [VERDICT_UNTESTED] = "skip"};
    tally *counts = context;
    counts->passed += result->verdict == VERDICT_PASSED;
    counts->failed += result->verdict == VERDICT_FAILED;
    counts->untested += result->verdict == VERDICT_UNTESTED;
    counts->tested += result->census != NULL;
    if (counts->is_quiet && result->verdict != VERDICT_FAILED &&
        result->verdict != VERDICT_UNTESTED)
        return;
    printf("%-4s  ", labels[result->verdict]);
    if (counts->member_name != NULL)
        printf("%s: ", counts->member_name);
    fputs(result->name, stdout);
    if (result->census != NULL)
        print_census(result);
    if (result->verdict != VERDICT_PASSED) {
        fputs(": ", stdout);
        print_safely(stdout, result->reason);
    }
    if (result->verdict == VERDICT_FAILED && result->case_name[0] != '\0') {
        fputs("\n      on ", stdout);
        print_safely(stdout, result->case_name);
    }
    putchar('\n');
}

static bool check_codec(suite plan, const pleat_codec *codec, tally *counts, failure *why)
{
    plan.codec = codec;
    counts->member_name = codec->name;
    if (codec->block != NULL && !suite_run(&plan, why))
        return false;
    char name[64];
    snprintf(name, sizeof name, "%s%s", codec->name, codec->block != NULL ? " as a stream" : "");
    counts->member_name = name;
    plan.as_stream = true;
    const bool ran = codec->stream == NULL || suite_run(&plan, why);
    counts->member_name = NULL;
    return ran;
}

static bool check_filter(suite plan, const pleat_filter *filter, tally *counts, failure *why)
{
    plan.filter = filter;
    counts->member_name = filter->name;
    return suite_run(&plan, why);
}

/* Samples that no member of the plugin has a use for are a failure, which the last one reports. */
static bool check_unwrappers(const plugin_file *plugin, suite plan, tally *counts, failure *why)
{
    const bool has_others = plugin->codecs[0] != NULL || plugin->filters[0] != NULL;
    for (size_t i = 0; plugin->unwrappers[i] != NULL; i++) {
        plan.unwrapper = plugin->unwrappers[i];
        plan.may_know_no_sample =
            has_others || plugin->unwrappers[i + 1] != NULL || counts->untested < i;
        counts->member_name = plan.unwrapper->name;
        if (!suite_run(&plan, why))
            return false;
    }
    return true;
}

static bool check_contents(const plugin_file *plugin, suite plan, tally *counts, failure *why)
{
    plan.siblings = plugin->codecs;
    for (const pleat_codec *const *codec = plugin->codecs; *codec != NULL; codec++) {
        if (!check_codec(plan, *codec, counts, why))
            return false;
    }
    for (const pleat_filter *const *filter = plugin->filters; *filter != NULL; filter++) {
        if (!check_filter(plan, *filter, counts, why))
            return false;
    }
    return check_unwrappers(plugin, plan, counts, why);
}

/* Runs in the sandbox, to see that the constructors return and the descriptors can be read. */
static void try_loading(sandbox_log *log, const void *path)
{
    plugin_file plugin;
    failure ignored;
    snprintf(log->running, sizeof log->running, "loading the plugin");
    if (plugin_file_open(&plugin, path, &ignored))
        plugin_file_close(&plugin);
}

/* Tells a plugin that breaks a rule from a file to which the rules do not apply. */
static bool claims_this_abi(const char *path)
{
    void *handle = dlopen(path, RTLD_NOW | RTLD_LOCAL);
    if (handle == NULL)
        return false;
    const pleat_plugin *exported = dlsym(handle, "pleat_plugin_v1");
    const bool claims = exported != NULL && exported->abi_version == PLEAT_ABI_VERSION;
    dlclose(handle);
    return claims;
}

static bool check_file(const char *path, const suite *plan, tally *counts, failure *why)
{
    sandbox_log log;
    if (!sandbox_run(try_loading, path, plan->seconds_per_call, &log, why))
        return false;
    check_result descriptor = {
        .name = "descriptor", .verdict = VERDICT_FAILED, .reason = log.complaint, .case_name = ""};
    plugin_file plugin;
    if (log.complaint[0] == '\0') {
        if (plugin_file_open(&plugin, path, why))
            descriptor.verdict = VERDICT_PASSED;
        else if (claims_this_abi(path))
            descriptor.reason = why->text;
        else
            return false;
    }
    print_result(counts, &descriptor);
    if (descriptor.verdict == VERDICT_FAILED)
        return true;
    const bool ran = check_contents(&plugin, *plan, counts, why);
    plugin_file_close(&plugin);
    return ran;
}

static bool check_operand(const arguments *given, text_list files, tally *counts, failure *why)
{
    const uint64_t seconds = option_number(given, OPTION_TIME_LIMIT, DEFAULT_SECONDS_PER_CALL);
    if (seconds == 0)
        return fail(why, FAILURE_REFUSED, "--time-limit must be more than 0");
    const char *name = given->operands.items[0];
    char path[PATH_MAX];
    if (snprintf(path, sizeof path, "%s%s", strchr(name, '/') != NULL ? "" : "./", name) >=
        PATH_MAX)
        return fail(why, FAILURE_REFUSED, "the name is too long");
    const suite plan = {.files = files,
                        .seconds_per_call = (unsigned)min_u64(seconds, UINT_MAX),
                        .report = print_result,
                        .context = counts};
    return check_file(path, &plan, counts, why);
}

/* A sample that cannot be read is no fault of the plugin's, so it is refused before the checks. */
static bool find_samples(session *work, survey *found, text_list *files, failure *why)
{
    const text_list operands = work->given->operands;
    const text_list named = {.items = operands.items + 1, .count = operands.count - 1};
    const survey_rules rules = {
        .walk = {.base = AT_FDCWD, .excluded = &work->excluded, .follows_links = true},
        .threads = 1};
    if (named.count == 0)
        return true;
    if (!survey_run(found, named, &rules, work->log, why))
        return false;
    for (const disk_file *file = found->files; file < found->files + found->count; file++) {
        if (!S_ISREG(file->mode) || file->size == 0)
            continue;
        if (access(file->path, R_OK) != 0)
            return fail_errno(why, "cannot read %s", file->path);
        if (!text_list_add(files, file->path, why))
            return false;
    }
    if (terminal_status(&work->terminal) != EXIT_ALL_DONE)
        return fail(why, FAILURE_REFUSED, "not all of the samples can be read");
    return files->count > 0 || fail(why, FAILURE_REFUSED, "the samples have no content");
}

static void print_tally(const tally *counts)
{
    printf("%u passed, %u failed", counts->passed, counts->failed);
    if (counts->untested > 0 && counts->tested == 0)
        fputs(", but no recognised file was tested", stdout);
    else if (counts->untested > 0)
        printf(", but no sample was recognised by %u of the unwrappers", counts->untested);
    putchar('\n');
}

static exit_status run(session *work)
{
    tally counts = {.is_quiet = work->terminal.is_quiet};
    survey found = {0};
    text_list files = {0};
    failure why;
    bool ok = find_samples(work, &found, &files, &why);
    if (ok) {
        work->terminal.archive = work->given->operands.items[0];
        ok = check_operand(work->given, files, &counts, &why);
    }
    array_free(&files);
    survey_free(&found);
    if (!ok)
        return terminal_fatal(&work->terminal, &why);
    if (!counts.is_quiet)
        print_tally(&counts);
    return counts.failed == 0 ? EXIT_ALL_DONE : EXIT_SOME_FAILED;
}

const command check_codec_command = {
    .name = "check-codec",
    .operands = "FILE.so [SAMPLE...]",
    .min_operands = 1,
    .max_operands = MANY_OPERANDS,
    .summary = "Test a plugin against the rules of the SDK",
    .examples = "  pleat check-codec mine.so\n"
                "  pleat check-codec mine.so recordings/*.wav\n"
                "  pleat check-codec my-unwrapper.so mail/\n"
                "  pleat check-codec --time-limit 60 slow.so\n",
    .main_options = {OPTION_TIME_LIMIT},
    .run = run,
};
