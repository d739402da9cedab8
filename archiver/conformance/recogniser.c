/* The checks of a recogniser on sound files, and of its codec in a host that calls none. */
#include "archiver/conformance/checks.h"
#include "archiver/conformance/recognition.h"
#include "archiver/pipeline/pipeline.h"

#include <poll.h>

enum { TINY_SIZES = 40, THREADS = 4, RACE_MILLISECONDS = 200, LEAST_ROUNDS = 50 };
enum { DEPTHS = 2 }; /* a file is offered as the user's own, and as an inner file */

static void try_built_in(rig *test, sample_kind kind, size_t size)
{
    sample_file file = sample_file_built_in(test, kind, size);
    for (; file.depth < DEPTHS; file.depth++) {
        for (arrival how = 0; how < arrival_count(test); how++)
            try_outer_parts(test, &file, how);
    }
    sample_file_close(&file);
}

void check_recogniser(rig *test)
{
    for (sample_kind kind = 0; kind < SAMPLE_KINDS; kind++) {
        for (size_t size = 1; size < TINY_SIZES; size++)
            try_built_in(test, kind, size);
        try_built_in(test, kind, ORDINARY_SIZE);
        try_built_in(test, kind, PLEAT_HEAD_SIZE + 1);
    }
    for (size_t i = 0; i < test->files.count; i++) {
        sample_file file = sample_file_open(test, test->files.items[i]);
        for (; file.depth < DEPTHS; file.depth++) {
            for (arrival how = 0; how < arrival_count(test); how++)
                recognise_file(test, &file, how);
        }
        sample_file_close(&file);
    }
}

/* A thread that asks about one head again and again. */
typedef struct racer {
    const rig *test;
    const atomic_bool *is_over;
    buffer head;
    pleat_file offered;
    bool is_recognised; /* the first answer, with `found` */
    pleat_file found;
    pthread_t thread;
} racer;

/* The call is bare. Setting up guard pages takes far longer than recognise() does, so that two
 * guarded calls would hardly ever overlap. */
static bool ask(const racer *self, pleat_file *file)
{
    *file = self->offered;
    self->test->log->calls++;
    return self->test->recogniser->recognise(file, self->head.data, self->head.size) != 0;
}

static void require_first_answer(const racer *self)
{
    pleat_file again;
    rig_require(self->test,
                ask(self, &again) == self->is_recognised &&
                    (!self->is_recognised || same_findings(&again, &self->found)),
                "recognise() gave another answer than before");
}

static void *race(void *context)
{
    racer *self = context;
    self->is_recognised = ask(self, &self->found);
    for (uint64_t round = 0; round < LEAST_ROUNDS || !*self->is_over; round++)
        require_first_answer(self);
    return NULL;
}

/* The last thread always has built-in data, so that the answers differ even with one sample. */
static racer racer_make(const rig *test, size_t number, const atomic_bool *is_over)
{
    const census *known = &test->census;
    sample_file file = known->chosen_count > 0 && number + 1 < THREADS
                           ? sample_file_chosen(test, &known->chosen[number % known->chosen_count])
                           : sample_file_built_in(test, (sample_kind)number, ORDINARY_SIZE);
    const racer made = {.test = test,
                        .is_over = is_over,
                        .head = sample_file_read(test, &file, 0, PLEAT_HEAD_SIZE),
                        .offered = file_on_arrival(test, &file, ARRIVAL_FROM_DISK)};
    sample_file_close(&file);
    return made;
}

void race_recogniser(rig *test)
{
    atomic_bool is_over = false;
    racer racers[THREADS];
    for (size_t i = 0; i < THREADS; i++)
        racers[i] = racer_make(test, i, &is_over);
    rig_describe(test, "%d threads at once in recognise()", THREADS);
    for (size_t i = 0; i < THREADS; i++)
        rig_require(test, worker_thread_create(&racers[i].thread, race, &racers[i]),
                    "no thread can be started");
    poll(NULL, 0, RACE_MILLISECONDS);
    is_over = true;
    for (size_t i = 0; i < THREADS; i++)
        pthread_join(racers[i].thread, NULL);
    for (size_t i = 0; i < THREADS; i++) {
        require_first_answer(&racers[i]);
        buffer_free(&racers[i].head);
    }
}

static void verify_and_free(rig *test, specimen sample)
{
    specimen_verify(test, &sample);
    specimen_free(&sample);
}

/* Such a host cuts a file into blocks of the codec's size, whatever the file is. */
void check_older_host(rig *test)
{
    const size_t block_size = codec_block_size(test->codec, test->level);
    test->is_older_host = true;
    for (sample_kind kind = 0; kind < SAMPLE_KINDS; kind++)
        verify_and_free(test, specimen_make(test, kind, ORDINARY_SIZE));
    for (size_t i = 0; i < test->census.chosen_count; i++) {
        const chosen_file *chosen = &test->census.chosen[i];
        const char *path = test->files.items[chosen->index];
        const uint64_t last = chosen->last_position - chosen->last_position % block_size;
        verify_and_free(test, specimen_read(test, path, 0, block_size));
        if (last > 0)
            verify_and_free(test, specimen_read(test, path, last, block_size));
    }
}
