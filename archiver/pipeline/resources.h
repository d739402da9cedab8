/* How many threads and how much memory a run may use, and how much time it has used. */
#ifndef PLEAT_ARCHIVER_RESOURCES_H
#define PLEAT_ARCHIVER_RESOURCES_H

#include <stdint.h>
#include <time.h>

typedef struct resources {
    unsigned threads;
    uint64_t memory;
} resources;

/* A request of 0 means what the machine, the affinity mask and the cgroup allow. */
resources resources_find(uint64_t threads, uint64_t memory);

/* What one thread and one slot of a pipeline hold at the most. */
typedef struct memory_need {
    uint64_t per_thread;
    uint64_t per_slot;
} memory_need;

static inline memory_need memory_need_max(memory_need a, memory_need b)
{
    return (memory_need){a.per_thread > b.per_thread ? a.per_thread : b.per_thread,
                         a.per_slot > b.per_slot ? a.per_slot : b.per_slot};
}

typedef struct thread_plan {
    unsigned threads;
    unsigned slots;
} thread_plan;

/* As many threads as fit into memory, and at least one. */
thread_plan resources_fit(resources allowed, memory_need needs);

static inline double seconds_on(clockid_t clock)
{
    struct timespec now;
    clock_gettime(clock, &now);
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

#endif
