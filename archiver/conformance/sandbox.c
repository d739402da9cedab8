#include "archiver/conformance/sandbox.h"

#include "archiver/conformance/guarded.h"
#include "archiver/pipeline/interrupt.h"

#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>
#ifdef __linux__
#include <sys/prctl.h>
#endif

enum { TICKS_PER_SECOND = 10, TICK_MILLISECONDS = 1000 / TICKS_PER_SECOND };

/* Set once in the child, because a signal handler can be handed nothing. */
static sandbox_log *log_of_this_child;

const char *buffer_role_name(buffer_role role)
{
    static const char *const names[ROLE_COUNT] = {"input",      "output", "workspace",
                                                  "pleat_file", "state",  "plan",
                                                  "inner",      "recipe", "file_sizes"};
    return names[role];
}

void sandbox_complain(sandbox_log *log, const char *format, ...)
{
    while (atomic_flag_test_and_set(&log->complaining))
        pause(); /* another thread is about to end the process */
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(log->complaint, sizeof log->complaint, format, arguments);
    va_end(arguments);
    _exit(EXIT_FAILURE);
}

/* The handler is gone by now, so the signal ends the process on return. */
static void note_fault(int number, siginfo_t *details, void *context)
{
    (void)context;
    log_of_this_child->fault_address = (uintptr_t)details->si_addr;
    raise(number);
}

static _Noreturn void be_child(sandbox_task *task, const void *context, sandbox_log *log)
{
    log_of_this_child = log;
    interrupt_silence_crashes();
    const struct sigaction action = {.sa_sigaction = note_fault,
                                     .sa_flags = (int)(SA_SIGINFO | SA_RESETHAND)};
    sigaction(SIGSEGV, &action, NULL);
    sigaction(SIGBUS, &action, NULL);
    setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0});
#ifdef __linux__
    prctl(PR_SET_PDEATHSIG, SIGKILL); /* or a hung child would outlive an interrupted parent */
#endif
    task(log, context);
    log->finished = true;
    _exit(EXIT_SUCCESS);
}

/* The pipe closes as the child ends. Returns false where one call takes too long instead. */
static bool ends_in_time(int pipe_end, const sandbox_log *log, unsigned seconds)
{
    unsigned long calls = 0;
    for (uint64_t idle_ticks = 0; idle_ticks < (uint64_t)seconds * TICKS_PER_SECOND;) {
        if (poll(&(struct pollfd){.fd = pipe_end, .events = POLLIN}, 1, TICK_MILLISECONDS) > 0)
            return true;
        idle_ticks = log->calls == calls ? idle_ticks + 1 : 0;
        calls = log->calls;
    }
    return false;
}

/* The signal does not change the status of a child that is already on its way out. */
static int reap(pid_t child)
{
    kill(child, SIGKILL);
    int status = 0;
    while (waitpid(child, &status, 0) < 0 && errno == EINTR)
        continue;
    return status;
}

static bool explain_fault(sandbox_log *log, const char *culprit)
{
    const uintptr_t address = log->fault_address;
    char *text = log->complaint;
    for (buffer_role role = 0; role < ROLE_COUNT; role++) {
        const uintptr_t start = log->buffers[role].start;
        const size_t size = log->buffers[role].size;
        if (start == 0 || address < start - GUARD_SIZE || address >= start + size + GUARD_SIZE)
            continue;
        if (address >= start && address < start + size)
            snprintf(text, LOG_TEXT_SIZE, "%s wrote to its %s", culprit, buffer_role_name(role));
        else
            snprintf(text, LOG_TEXT_SIZE, STRAY_ACCESS, culprit, buffer_role_name(role),
                     (ptrdiff_t)(address - start), size);
        return true;
    }
    return false;
}

static void explain_end(sandbox_log *log, bool in_time, int status, unsigned seconds)
{
    log->running[sizeof log->running - 1] = '\0';
    log->case_name[LOG_TEXT_SIZE - 1] = log->complaint[LOG_TEXT_SIZE - 1] = '\0';
    if (log->finished || log->complaint[0] != '\0')
        return;
    char culprit[sizeof log->running];
    snprintf(culprit, sizeof culprit, "%s", log->running[0] != '\0' ? log->running : "the plugin");
    if (!in_time)
        snprintf(log->complaint, LOG_TEXT_SIZE, "%s did not return within %u s", culprit, seconds);
    else if (!WIFSIGNALED(status))
        snprintf(log->complaint, LOG_TEXT_SIZE, "%s ended the process with status %d", culprit,
                 WEXITSTATUS(status));
    else if (!explain_fault(log, culprit))
        snprintf(log->complaint, LOG_TEXT_SIZE, "%s crashed: %s", culprit,
                 strsignal(WTERMSIG(status)));
}

static bool run_child(sandbox_task *task, const void *context, unsigned seconds, sandbox_log *log,
                      failure *why)
{
    int ends[2];
    if (pipe(ends) != 0)
        return fail_errno(why, "cannot make a pipe");
    fflush(NULL);
    const pid_t child = fork();
    if (child == 0)
        be_child(task, context, log);
    if (child < 0)
        failure_set_errno(why, "cannot start a process");
    close(ends[1]);
    if (child > 0) {
        const bool in_time = ends_in_time(ends[0], log, seconds);
        explain_end(log, in_time, reap(child), seconds);
    }
    close(ends[0]);
    return child > 0;
}

bool sandbox_run(sandbox_task *task, const void *context, unsigned seconds_per_call,
                 sandbox_log *log, failure *why)
{
    sandbox_log *shared =
        mmap(NULL, sizeof *shared, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    if (shared == MAP_FAILED)
        return fail_memory(why);
    atomic_flag_clear(&shared->complaining);
    const bool ran = run_child(task, context, seconds_per_call, shared, why);
    memcpy(log, shared, sizeof *log);
    munmap(shared, sizeof *shared);
    return ran;
}
