/* The first failure that ends a whole run. Any thread may raise it; later jobs then do nothing. */
#ifndef PLEAT_ARCHIVER_HALT_H
#define PLEAT_ARCHIVER_HALT_H

#include "formats/base/failure.h"

#include <sched.h>
#include <stdatomic.h>

typedef struct halt {
    atomic_bool is_claimed;
    atomic_bool is_raised;
    failure cause;
} halt;

/* The halt is raised when this returns, even where another thread came first with its own cause. */
static inline void halt_raise(halt *stop, const failure *cause)
{
    if (atomic_exchange(&stop->is_claimed, true)) {
        while (!atomic_load(&stop->is_raised))
            sched_yield();
        return;
    }
    stop->cause = *cause;
    atomic_store(&stop->is_raised, true);
}

static inline bool halt_is_raised(halt *stop)
{
    return atomic_load(&stop->is_raised);
}

/* Fails with the cause, if there is one. */
static inline bool halt_check(halt *stop, failure *why)
{
    return !halt_is_raised(stop) || fail_as(why, &stop->cause);
}

#endif
