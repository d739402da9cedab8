#include "archiver/pipeline/resources.h"

#include "archiver/pipeline/cgroup.h"
#include "formats/base/buffer.h"

#include <sched.h>
#include <sys/resource.h>
#include <unistd.h>

enum {
    MAX_THREADS = 1024,
    FILES_PER_THREAD = 5,
    FILES_IN_RESERVE = 16,
    /* Spare slots keep threads busy behind a slow job, but large ones cost too much for that. */
    SLOTS_PER_THREAD = 3,
    MAX_SPARE_SLOTS = 8, /* since the thread that submits takes the page faults of each new one */
    LARGE_SLOT = 12 << 20
};

resources resources_find(uint64_t threads, uint64_t memory)
{
    cpu_set_t allowed;
    const long cores = sched_getaffinity(0, sizeof allowed, &allowed) == 0
                           ? CPU_COUNT(&allowed)
                           : sysconf(_SC_NPROCESSORS_ONLN);
    resources found = {.threads = cores > 0 ? (unsigned)cores : 1,
                       .memory = (uint64_t)sysconf(_SC_PHYS_PAGES) * (uint64_t)getpagesize()};
    const cgroup_limits group = cgroup_find_limits();
    found.threads = (unsigned)min_u64(found.threads, group.cores);
    found.memory = min_u64(found.memory, group.memory);
    struct rlimit limit;
    if (getrlimit(RLIMIT_AS, &limit) == 0)
        found.memory = min_u64(found.memory, limit.rlim_cur);
    found.memory = memory > 0 ? memory : found.memory / 2;

    threads = min_u64(threads > 0 ? threads : found.threads, MAX_THREADS);
    if (getrlimit(RLIMIT_NOFILE, &limit) == 0)
        threads = min_u64(threads, (max_u64(limit.rlim_cur, FILES_IN_RESERVE) - FILES_IN_RESERVE) /
                                       FILES_PER_THREAD);
    found.threads = (unsigned)max_u64(threads, 1);
    return found;
}

thread_plan resources_fit(resources allowed, memory_need needs)
{
    for (unsigned threads = allowed.threads; threads > 1; threads--) {
        const unsigned slots =
            needs.per_slot > LARGE_SLOT
                ? threads + 1
                : (unsigned)min_u64(SLOTS_PER_THREAD * threads, threads + MAX_SPARE_SLOTS);
        if (needs.per_thread <= allowed.memory / threads &&
            slots * needs.per_slot <= allowed.memory - threads * needs.per_thread)
            return (thread_plan){threads, slots};
    }
    return (thread_plan){1, 1};
}
