/* A thread that calls a function ten times a second, from a quarter of a second after its start. */
#ifndef PLEAT_ARCHIVER_UI_TICKER_H
#define PLEAT_ARCHIVER_UI_TICKER_H

#include <pthread.h>
#include <stdbool.h>

/* A zeroed one is stopped. */
typedef struct ticker {
    void (*tick)(void *context);
    void *context;
    pthread_t thread;
    bool is_running;
    pthread_mutex_t lock; /* guards all below */
    pthread_cond_t stopping;
    bool must_stop;
} ticker;

/* Does nothing if it is running, or if no thread can be had. The struct must not move. */
void ticker_start(ticker *self, void (*tick)(void *context), void *context);
void ticker_stop(ticker *self);

#endif
