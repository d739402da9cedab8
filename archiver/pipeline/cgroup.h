/* The limits of the control groups that the process is in, and of those above: see cgroups(7). */
#ifndef PLEAT_ARCHIVER_CGROUP_H
#define PLEAT_ARCHIVER_CGROUP_H

#include <stdint.h>

/* Each is UINT64_MAX where there is no limit. */
typedef struct cgroup_limits {
    uint64_t cores; /* the CPU quota, rounded up */
    uint64_t memory;
} cgroup_limits;

cgroup_limits cgroup_find_limits(void);

#endif
