#include "archiver/ui/ticker.h"

#include <time.h>

enum { NANOSECONDS = 1000000000, FIRST_DELAY = NANOSECONDS / 4, INTERVAL = NANOSECONDS / 10 };

/* With the lock held. Returns whether the time ran out, as opposed to the ticker being stopped. */
static bool wait_for(ticker *self, long nanoseconds)
{
    struct timespec until;
    clock_gettime(CLOCK_MONOTONIC, &until);
    until.tv_sec += (until.tv_nsec + nanoseconds) / NANOSECONDS;
    until.tv_nsec = (until.tv_nsec + nanoseconds) % NANOSECONDS;
    while (!self->must_stop && pthread_cond_timedwait(&self->stopping, &self->lock, &until) == 0)
        continue;
    return !self->must_stop;
}

static void *run(void *argument)
{
    ticker *self = argument;
    pthread_mutex_lock(&self->lock);
    for (long delay = FIRST_DELAY; wait_for(self, delay); delay = INTERVAL)
        self->tick(self->context);
    pthread_mutex_unlock(&self->lock);
    return NULL;
}

void ticker_start(ticker *self, void (*tick)(void *context), void *context)
{
    pthread_condattr_t attributes;
    if (self->is_running || pthread_condattr_init(&attributes) != 0)
        return;
    *self = (ticker){.tick = tick, .context = context, .lock = PTHREAD_MUTEX_INITIALIZER};
    pthread_condattr_setclock(&attributes, CLOCK_MONOTONIC);
    self->is_running = pthread_cond_init(&self->stopping, &attributes) == 0 &&
                       pthread_create(&self->thread, NULL, run, self) == 0;
    pthread_condattr_destroy(&attributes);
}

void ticker_stop(ticker *self)
{
    if (!self->is_running)
        return;
    pthread_mutex_lock(&self->lock);
    self->must_stop = true;
    pthread_cond_signal(&self->stopping);
    pthread_mutex_unlock(&self->lock);
    pthread_join(self->thread, NULL);
    pthread_cond_destroy(&self->stopping);
    self->is_running = false;
}
