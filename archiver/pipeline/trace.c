#include "archiver/pipeline/trace.h"

#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

static int trace_fd = -1;

static void note_exit(void)
{
    trace_note(TRACE_END, NULL, 0);
}

void trace_setup(void)
{
    const char *path = getenv("PLEAT_TRACE");
    if (path != NULL)
        trace_fd = open(path, O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC, 0666);
    if (trace_fd >= 0)
        atexit(note_exit);
}

static uint64_t thread_nanoseconds(void)
{
    struct timespec now = {0};
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return (uint64_t)now.tv_sec * 1000000000 + (uint64_t)now.tv_nsec;
}

void trace_note(trace_event event, const void *line, uint64_t number)
{
    static const char *const names[] = {
        [TRACE_START] = "start", [TRACE_SUBMIT] = "submit",     [TRACE_WAIT] = "wait",
        [TRACE_IDLE] = "idle",   [TRACE_PARALLEL] = "parallel", [TRACE_ORDERED] = "ordered",
        [TRACE_END] = "end"};
    static _Thread_local uint64_t noted;
    if (trace_fd < 0)
        return;
    const uint64_t used = thread_nanoseconds() - noted;
    dprintf(trace_fd, "%s %ld %" PRIu64 " %" PRIuPTR " %" PRIu64 "\n", names[event],
            syscall(SYS_gettid), used, (uintptr_t)line, number);
    noted = thread_nanoseconds();
}
