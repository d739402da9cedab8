/* Checks that the bytes depend on the input, the level and the options, and on nothing else. */
#include "archiver/conformance/checks.h"
#include "archiver/conformance/recognition.h"
#include "archiver/pipeline/pipeline.h"

#include <inttypes.h>
#include <pthread.h>
#include <stdio.h>

enum { SAMPLE_SIZE = 12000, THREADS = 4, ROUNDS = 6, THREAD_SAMPLE_SIZE = 40000 };

static const sample_kind kinds[THREADS] = {SAMPLE_TEXT, SAMPLE_FAR_COPIES, SAMPLE_NOISE,
                                           SAMPLE_TWO_SYMBOLS};

/* Codes the reference's sample again under other conditions, and decodes it under them too. */
static void compare(rig *varied, const specimen *reference, const char *condition)
{
    specimen again = specimen_repeat(varied, reference, condition);
    specimen_verify(varied, &again);
    specimen_free(&again);
}

typedef void variation(const rig *test, const specimen *reference);

/* Every kind of sample at the default level, and text at the others. */
static void vary_built_in(rig *test, variation *apply)
{
    const pleat_codec *codec = test->codec;
    for (test->level = codec->min_level; test->level <= codec->max_level; test->level++) {
        for (size_t i = 0; i < (test->level == codec->default_level ? COUNT_OF(kinds) : 1); i++) {
            test->piece_size = i % 2 == 1 ? ODD_PIECE : 0;
            specimen reference = specimen_make(test, kinds[i], SAMPLE_SIZE);
            apply(test, &reference);
            specimen_free(&reference);
        }
    }
    test->level = codec->default_level;
}

/* An unwrapper is only ever called for a file that it has recognised, so it gets only those. */
static void vary(rig *test, variation *apply)
{
    if (test->unwrapper == NULL)
        vary_built_in(test, apply);
    for (size_t i = 0; i < own_specimen_count(test); i++) {
        specimen reference = own_specimen(test, i, THREAD_SAMPLE_SIZE);
        apply(test, &reference);
        specimen_free(&reference);
    }
}

static void repeat_elsewhere(const rig *test, const specimen *reference)
{
    rig varied = *test;
    specimen other = test->unwrapper != NULL ? chosen_part(&varied, 0)
                                             : specimen_make(&varied, SAMPLE_RUNS, SAMPLE_SIZE / 8);
    specimen_free(&other);
    varied.file = test->file;
    varied.guard = GUARD_THE_START;
    compare(&varied, reference, ", a second time and at other addresses");
}

void check_determinism(rig *test)
{
    vary(test, repeat_elsewhere);
}

static void soil_memory(const rig *test, const specimen *reference)
{
    static const char *const conditions[DIRT_KINDS] = {
        [DIRT_ONES] = ", with 0xFF in the workspace and the output buffer",
        [DIRT_NOISE] = ", with noise in the workspace and the output buffer",
        [DIRT_SMALL_NUMBERS] = ", with small numbers in the workspace and the output buffer"};
    rig varied = *test;
    for (varied.dirt = DIRT_ONES; varied.dirt < DIRT_KINDS; varied.dirt++)
        compare(&varied, reference, conditions[varied.dirt]);
}

void check_dirty_memory(rig *test)
{
    vary(test, soil_memory);
}

/* Each subset of this machine's instruction sets at the default level, and none at the others.
 * A large part gets only some of the subsets, beginning with the empty one. */
static void withhold_instructions(const rig *test, const specimen *reference)
{
    rig varied = *test;
    const uint32_t end = test->level == test->codec->default_level ? test->cpu : 1;
    varied.cases_offered = 0;
    for (varied.cpu = 0; varied.cpu < end; varied.cpu++) {
        if ((varied.cpu & ~test->cpu) != 0 || !rig_takes_case(&varied, reference->raw.size))
            continue;
        char condition[64];
        snprintf(condition, sizeof condition, ", with call->cpu %" PRIu32 " instead of %" PRIu32,
                 varied.cpu, test->cpu);
        compare(&varied, reference, condition);
    }
}

void check_cpu_variants(rig *test)
{
    vary(test, withhold_instructions);
}

/* Codes the sample that has a number. */
typedef specimen specimen_source(rig *test, size_t number);

typedef struct worker {
    rig test;
    specimen_source *source;
    size_t number;
    specimen first;
    pthread_t thread;
} worker;

static void *work(void *context)
{
    worker *self = context;
    self->first = self->source(&self->test, self->number);
    for (int round = 0; round < ROUNDS; round++) {
        if (rig_takes_case(&self->test, self->first.raw.size))
            compare(&self->test, &self->first, "");
    }
    return NULL;
}

static void run_workers(const rig *test, specimen_source *source, size_t first_number,
                        const char *data)
{
    worker workers[THREADS];
    rig_describe(test, "%d threads at once, each with %s and %d MiB of stack", THREADS, data,
                 WORKER_STACK_SIZE >> 20);
    for (size_t i = 0; i < THREADS; i++) {
        workers[i] = (worker){.test = *test, .source = source, .number = first_number + i};
        workers[i].test.on_thread = true;
        rig_require(test, worker_thread_create(&workers[i].thread, work, &workers[i]),
                    "no thread can be started");
    }
    for (size_t i = 0; i < THREADS; i++)
        pthread_join(workers[i].thread, NULL);
    for (size_t i = 0; i < THREADS; i++) {
        workers[i].test.on_thread = false;
        compare(&workers[i].test, &workers[i].first, ", alone after several threads at once");
        specimen_free(&workers[i].first);
    }
}

static specimen built_in_sample(rig *test, size_t number)
{
    return specimen_make(test, kinds[number], THREAD_SAMPLE_SIZE);
}

static specimen accepted_part(rig *test, size_t number)
{
    return chosen_part(test, number % chosen_part_count(test));
}

/* The threads come first, so that they also meet anything that is set up on first use. */
void check_threads(rig *test)
{
    if (test->recogniser != NULL)
        race_recogniser(test);
    for (size_t first = 0; first < chosen_part_count(test); first += THREADS)
        run_workers(test, accepted_part, first, "a part of your samples");
    if (test->unwrapper == NULL)
        run_workers(test, built_in_sample, 0, "its own data");
}
