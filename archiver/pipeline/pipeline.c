#include "archiver/pipeline/pipeline.h"

#include "archiver/pipeline/interrupt.h"
#include "archiver/pipeline/trace.h"

#include <pthread.h>
#include <stdint.h>
#include <stdlib.h>

typedef struct slot {
    unsigned next_stage;
    bool is_taken;
} slot;

typedef struct worker_thread {
    pthread_t thread;
    pipeline *line;
} worker_thread;

struct pipeline {
    pipeline_plan plan;
    unsigned stage_count;
    char *jobs;
    worker_thread *workers;
    unsigned started; /* counts the submitting thread */

    pthread_mutex_t lock; /* guards all below */
    pthread_cond_t changed;
    slot *slots;
    uint64_t oldest; /* the first job that is not finished */
    uint64_t submitted;
    uint64_t turns[MAX_STAGES]; /* the job that an ordered stage takes next */
    bool is_stopping;
};

static void *job_at(const pipeline *line, uint64_t number)
{
    return line->jobs + number % line->plan.slots * line->plan.job_size;
}

static slot *slot_at(const pipeline *line, uint64_t number)
{
    return &line->slots[number % line->plan.slots];
}

static bool can_move(const pipeline *line, uint64_t number)
{
    const slot *state = slot_at(line, number);
    return !state->is_taken && state->next_stage < line->stage_count &&
           (!line->plan.stages[state->next_stage].is_ordered ||
            line->turns[state->next_stage] == number);
}

/* With the lock held: moves one job through one stage, or else waits for a change. */
static void work_or_wait(pipeline *line, unsigned worker)
{
    uint64_t number = line->oldest;
    while (number < line->submitted && !can_move(line, number))
        number++;
    if (number == line->submitted) {
        pthread_cond_wait(&line->changed, &line->lock);
        return;
    }
    slot *state = slot_at(line, number);
    const unsigned step = state->next_stage;
    state->is_taken = true;
    pthread_mutex_unlock(&line->lock);
    trace_note(TRACE_IDLE, line, 0);
    line->plan.stages[step].run(line->plan.context, job_at(line, number), worker);
    trace_note(line->plan.stages[step].is_ordered ? TRACE_ORDERED : TRACE_PARALLEL, line, number);
    pthread_mutex_lock(&line->lock);
    *state = (slot){.next_stage = step + 1};
    line->turns[step] = number + 1;
    while (line->oldest < line->submitted &&
           slot_at(line, line->oldest)->next_stage == line->stage_count)
        line->oldest++;
    pthread_cond_broadcast(&line->changed);
}

static void *run_worker(void *argument)
{
    const worker_thread *self = argument;
    pipeline *line = self->line;
    pthread_mutex_lock(&line->lock);
    while (!line->is_stopping)
        work_or_wait(line, (unsigned)(self - line->workers));
    pthread_mutex_unlock(&line->lock);
    return NULL;
}

bool worker_thread_create(pthread_t *thread, void *(*run)(void *argument), void *argument)
{
    pthread_attr_t attributes;
    if (pthread_attr_init(&attributes) != 0)
        return false;
    pthread_attr_setstacksize(&attributes, WORKER_STACK_SIZE);
    pthread_attr_setguardsize(&attributes, WORKER_STACK_GUARD);
    const bool ok = pthread_create(thread, &attributes, run, argument) == 0;
    pthread_attr_destroy(&attributes);
    return ok;
}

/* A thread that cannot be had only makes the work slower. */
static void start_worker(pipeline *line)
{
    worker_thread *worker = &line->workers[line->started];
    worker->line = line;
    interrupt_add_thread();
    line->started += worker_thread_create(&worker->thread, run_worker, worker);
}

static void free_pipeline(pipeline *line)
{
    free(line->jobs);
    free(line->slots);
    free(line->workers);
    free(line);
}

pipeline *pipeline_start(const pipeline_plan *plan, failure *why)
{
    pipeline *line = malloc(sizeof *line);
    if (line != NULL) {
        *line = (pipeline){.plan = *plan,
                           .jobs = calloc(plan->slots, plan->job_size),
                           .slots = calloc(plan->slots, sizeof *line->slots),
                           .workers = calloc(plan->threads, sizeof *line->workers),
                           .started = 1,
                           .lock = PTHREAD_MUTEX_INITIALIZER,
                           .changed = PTHREAD_COND_INITIALIZER};
        while (line->stage_count < MAX_STAGES && plan->stages[line->stage_count].run != NULL)
            line->stage_count++;
        trace_note(TRACE_START, line, plan->threads);
        if (line->jobs != NULL && line->slots != NULL && line->workers != NULL)
            return line;
        free_pipeline(line);
    }
    (void)fail_memory(why);
    return NULL;
}

void pipeline_work_until_at_most(pipeline *line, uint64_t unfinished)
{
    trace_note(TRACE_WAIT, line, line->submitted > unfinished ? line->submitted - unfinished : 0);
    pthread_mutex_lock(&line->lock);
    while (line->submitted - line->oldest > unfinished)
        work_or_wait(line, 0);
    pthread_mutex_unlock(&line->lock);
    trace_note(TRACE_IDLE, line, 0);
}

void *pipeline_claim(pipeline *line)
{
    pipeline_work_until_at_most(line, line->plan.slots - 1);
    return job_at(line, line->submitted);
}

void pipeline_submit(pipeline *line)
{
    trace_note(TRACE_SUBMIT, line, line->submitted);
    pthread_mutex_lock(&line->lock);
    *slot_at(line, line->submitted++) = (slot){0};
    /* Threads start as jobs pile up, so a small archive pays for none. */
    const bool needs_help = line->submitted - line->oldest > line->started;
    pthread_cond_signal(&line->changed);
    pthread_mutex_unlock(&line->lock);
    if (line->plan.threads == 1)
        pipeline_drain(line);
    else if (needs_help && line->started < line->plan.threads)
        start_worker(line);
}

void pipeline_drain(pipeline *line)
{
    pipeline_work_until_at_most(line, 0);
}

void pipeline_stop(pipeline *line)
{
    if (line == NULL)
        return;
    pipeline_drain(line);
    pthread_mutex_lock(&line->lock);
    line->is_stopping = true;
    pthread_cond_broadcast(&line->changed);
    pthread_mutex_unlock(&line->lock);
    for (unsigned i = 1; i < line->started; i++)
        pthread_join(line->workers[i].thread, NULL);
    for (unsigned i = 0; line->plan.free_job != NULL && i < line->plan.slots; i++)
        line->plan.free_job(job_at(line, i));
    free_pipeline(line);
}
