#include "archiver/conformance/suite.h"

#include "archiver/conformance/checks.h"

enum { USUAL_PART_SIZE = 4 << 20 };

typedef enum audience {
    FOR_WRITERS, /* which includes filters */
    FOR_SAMPLES, /* writers that are given files, and recognisers, which need them */
    FOR_RECOGNISERS,
    FOR_RECOGNISERS_WITH_PARTS, /* once the census has found accepted parts */
    FOR_RECOGNISING_CODECS,
    FOR_CODECS,
    FOR_CODEC_WRITERS,
    FOR_STREAM_WRITERS,
    FOR_FILTERS,
    FOR_RESUMABLE_FILTERS,
    FOR_UNWRAPPERS,
    FOR_UNWRAPPERS_WITH_PARTS,
    FOR_WRITERS_AND_PARTS /* writers, and unwrappers with accepted segments */
} audience;

typedef struct check {
    const char *name;
    void (*run)(rig *test);
    audience audience;
} check;

/* The round trip comes first: where it fails, the others would only fail in the same way. */
static const check checks[] = {
    {"round trips", check_round_trips, FOR_WRITERS},
    {"recogniser", check_recogniser, FOR_RECOGNISERS},
    {"your samples", check_own_files, FOR_SAMPLES},
    {"your samples", check_own_segments, FOR_UNWRAPPERS},
    {"damaged samples", check_damaged_files, FOR_RECOGNISERS_WITH_PARTS},
    {"older host", check_older_host, FOR_RECOGNISING_CODECS},
    {"workspace size", check_workspace_size, FOR_WRITERS},
    {"buffer starts", check_buffer_starts, FOR_WRITERS},
    {"small outputs", check_small_outputs, FOR_CODEC_WRITERS},
    {"stream ends", check_stream_ends, FOR_STREAM_WRITERS},
    {"determinism", check_determinism, FOR_WRITERS_AND_PARTS},
    {"dirty memory", check_dirty_memory, FOR_WRITERS_AND_PARTS},
    {"cpu variants", check_cpu_variants, FOR_WRITERS_AND_PARTS},
    {"threads", check_threads, FOR_WRITERS_AND_PARTS},
    {"cut payloads", check_truncation, FOR_CODECS},
    {"altered payloads", check_alteration, FOR_CODECS},
    {"cut recipes", check_truncation, FOR_UNWRAPPERS_WITH_PARTS},
    {"altered recipes", check_alteration, FOR_UNWRAPPERS_WITH_PARTS},
    {"any input", check_any_input, FOR_FILTERS},
    {"in parts", check_parts, FOR_RESUMABLE_FILTERS},
};

typedef struct assignment {
    const suite *plan;
    const check *check;
    const census *census;
} assignment;

static const pleat_recogniser *recogniser_of(const suite *plan)
{
    if (plan->unwrapper != NULL)
        return plan->unwrapper->recogniser;
    if (plan->filter != NULL)
        return filter_recogniser(plan->filter);
    return plan->codec != NULL && !plan->as_stream ? codec_recogniser(plan->codec) : NULL;
}

static void run_check(sandbox_log *log, const void *context)
{
    const assignment *job = context;
    const pleat_filter *filter = job->plan->filter;
    const pleat_codec stand_in = {.block_size = USUAL_PART_SIZE,
                                  .max_block_size =
                                      job->plan->unwrapper != NULL ? PLEAT_MAX_SEGMENT : 0,
                                  .options = filter != NULL ? filter->options : NULL};
    rig test = rig_start(log, job->plan->codec != NULL ? job->plan->codec : &stand_in,
                         job->plan->as_stream, cpu_features());
    test.filter = filter;
    test.unwrapper = job->plan->unwrapper;
    test.may_know_no_sample = job->plan->may_know_no_sample;
    test.files = job->plan->files;
    test.recogniser = recogniser_of(job->plan);
    test.census = *job->census;
    for (const pleat_codec *const *sibling = job->plan->siblings; *sibling != NULL; sibling++) {
        if (test.donor == NULL && can_encode(*sibling, true))
            test.donor = *sibling;
    }
    job->check->run(&test);
}

static bool applies(const suite *plan, const census *taken, audience wanted)
{
    const bool recognises = recogniser_of(plan) != NULL;
    const bool is_filter = plan->filter != NULL;
    const bool is_codec = plan->codec != NULL;
    const bool is_unwrapper = plan->unwrapper != NULL;
    const bool has_parts = taken->chosen_count > 0;
    const bool writes = is_codec ? can_encode(plan->codec, plan->as_stream)
                                 : is_filter && plan->filter->encode != NULL;
    const bool includes[] = {
        [FOR_WRITERS] = writes,
        [FOR_SAMPLES] = (recognises && !is_unwrapper) || (writes && plan->files.count > 0),
        [FOR_RECOGNISERS] = recognises,
        [FOR_RECOGNISERS_WITH_PARTS] = has_parts,
        [FOR_RECOGNISING_CODECS] = recognises && is_codec,
        [FOR_CODECS] = is_codec,
        [FOR_CODEC_WRITERS] = writes && is_codec,
        [FOR_STREAM_WRITERS] = writes && plan->as_stream,
        [FOR_FILTERS] = is_filter,
        [FOR_RESUMABLE_FILTERS] = is_filter && plan->filter->is_resumable,
        [FOR_UNWRAPPERS] = is_unwrapper,
        [FOR_UNWRAPPERS_WITH_PARTS] = is_unwrapper && has_parts,
        [FOR_WRITERS_AND_PARTS] = writes || has_parts,
    };
    return includes[wanted];
}

static bool needs_samples(const check *next)
{
    return next->audience == FOR_SAMPLES || next->audience == FOR_UNWRAPPERS;
}

/* Runs a check and reports it. *taken is the census, which this check may be the one to take. */
static bool run_and_report(const suite *plan, const check *next, census *taken, verdict *outcome,
                           failure *why)
{
    sandbox_log log;
    if (!sandbox_run(run_check, &(assignment){plan, next, taken}, plan->seconds_per_call, &log,
                     why))
        return false;
    *outcome = log.complaint[0] == '\0' ? VERDICT_PASSED : VERDICT_FAILED;
    check_result result = {.name = next->name,
                           .verdict = *outcome,
                           .reason = log.complaint,
                           .case_name = log.case_name,
                           .sample_count = plan->files.count,
                           .parts_name = plan->unwrapper != NULL ? "segments" : "parts"};
    if (needs_samples(next) && recogniser_of(plan) != NULL) {
        *taken = log.census;
        if (*outcome == VERDICT_PASSED && taken->recognised_files == 0) {
            result.verdict = *outcome = VERDICT_UNTESTED;
            result.reason = "it recognises none of them, so its real work is NOT TESTED";
        }
        result.census = *outcome == VERDICT_PASSED ? taken : NULL;
    }
    plan->report(plan->context, &result);
    return true;
}

static void report_not_run(const suite *plan, const check *next, verdict outcome,
                           const char *reason)
{
    plan->report(plan->context,
                 &(check_result){.name = next->name, .verdict = outcome, .reason = reason});
}

bool suite_run(const suite *plan, failure *why)
{
    bool hopeless = false;
    census taken = {0};
    for (const check *next = checks; next < checks + COUNT_OF(checks); next++) {
        if (!applies(plan, &taken, next->audience))
            continue;
        verdict outcome = VERDICT_SKIPPED;
        if (hopeless)
            report_not_run(plan, next, VERDICT_SKIPPED, "needs the round trips to pass");
        else if (needs_samples(next) && plan->files.count == 0)
            report_not_run(
                plan, next, VERDICT_UNTESTED,
                "there are none, so its real work is NOT TESTED; name files of its kind");
        else if (!run_and_report(plan, next, &taken, &outcome, why))
            return false;
        hopeless |= outcome == VERDICT_FAILED && next->run == check_round_trips;
    }
    return true;
}
