#include "archiver/conformance/suite.h"

#include "archiver/conformance/checks.h"

enum { FILTER_BLOCK_SIZE = 4 << 20 };

typedef enum audience {
    FOR_WRITERS, /* which includes filters */
    FOR_WRITERS_WITH_FILES,
    FOR_CODECS,
    FOR_CODEC_WRITERS,
    FOR_STREAM_WRITERS,
    FOR_FILTERS,
    FOR_RESUMABLE_FILTERS
} audience;

typedef struct check {
    const char *name;
    void (*run)(rig *test);
    audience audience;
} check;

/* The round trip comes first: where it fails, the others would only fail in the same way. */
static const check checks[] = {
    {"round trips", check_round_trips, FOR_WRITERS},
    {"your samples", check_own_files, FOR_WRITERS_WITH_FILES},
    {"workspace size", check_workspace_size, FOR_WRITERS},
    {"buffer starts", check_buffer_starts, FOR_WRITERS},
    {"small outputs", check_small_outputs, FOR_CODEC_WRITERS},
    {"stream ends", check_stream_ends, FOR_STREAM_WRITERS},
    {"determinism", check_determinism, FOR_WRITERS},
    {"dirty memory", check_dirty_memory, FOR_WRITERS},
    {"cpu variants", check_cpu_variants, FOR_WRITERS},
    {"threads", check_threads, FOR_WRITERS},
    {"cut payloads", check_truncation, FOR_CODECS},
    {"altered payloads", check_alteration, FOR_CODECS},
    {"any input", check_any_input, FOR_FILTERS},
    {"in parts", check_parts, FOR_RESUMABLE_FILTERS},
};

typedef struct assignment {
    const suite *plan;
    const check *check;
} assignment;

static void run_check(sandbox_log *log, const void *context)
{
    const assignment *job = context;
    const pleat_filter *filter = job->plan->filter;
    const pleat_codec stand_in = {.block_size = FILTER_BLOCK_SIZE,
                                  .options = filter != NULL ? filter->options : NULL};
    rig test = rig_start(log, filter != NULL ? &stand_in : job->plan->codec, job->plan->as_stream,
                         cpu_features());
    test.filter = filter;
    test.files = job->plan->files;
    for (const pleat_codec *const *sibling = job->plan->siblings; *sibling != NULL; sibling++) {
        if (test.donor == NULL && can_encode(*sibling, true))
            test.donor = *sibling;
    }
    job->check->run(&test);
}

static bool applies(const suite *plan, audience wanted)
{
    const bool is_filter = plan->filter != NULL;
    const bool writes =
        is_filter ? plan->filter->encode != NULL : can_encode(plan->codec, plan->as_stream);
    const bool includes[] = {
        [FOR_WRITERS] = writes,
        [FOR_WRITERS_WITH_FILES] = writes && plan->files.count > 0,
        [FOR_CODECS] = !is_filter,
        [FOR_CODEC_WRITERS] = writes && !is_filter,
        [FOR_STREAM_WRITERS] = writes && plan->as_stream,
        [FOR_FILTERS] = is_filter,
        [FOR_RESUMABLE_FILTERS] = is_filter && plan->filter->is_resumable,
    };
    return includes[wanted];
}

bool suite_run(const suite *plan, failure *why)
{
    bool hopeless = false;
    for (const check *next = checks; next < checks + COUNT_OF(checks); next++) {
        if (!applies(plan, next->audience))
            continue;
        check_result result = {next->name, VERDICT_SKIPPED, "needs the round trips to pass", ""};
        sandbox_log log;
        if (!hopeless) {
            if (!sandbox_run(run_check, &(assignment){plan, next}, plan->seconds_per_call, &log,
                             why))
                return false;
            const verdict outcome = log.complaint[0] == '\0' ? VERDICT_PASSED : VERDICT_FAILED;
            result = (check_result){next->name, outcome, log.complaint, log.case_name};
            hopeless = outcome == VERDICT_FAILED && next->run == check_round_trips;
        }
        plan->report(plan->context, &result);
    }
    return true;
}
