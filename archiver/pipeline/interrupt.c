/* A handler has no argument, so this file and crash.c have mutable globals. Whoever finds a signal
 * pending and nobody holding does the clean-up: the handler or the last thread to release. */
#include "archiver/pipeline/interrupt.h"

#include "archiver/pipeline/crash.h"
#include "formats/base/buffer.h"

#include <poll.h>
#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

enum {
    CHILD_WAIT_MILLISECONDS = 2000,
    HOLDER_WAIT_MILLISECONDS = 1000,
    EXIT_BY_PLUGIN = 2 /* as when nothing was done */
};

static const struct {
    int number;
    const char *event;
} crashes[] = {
    {SIGSEGV, "crashed (segmentation fault)"},
    {SIGBUS, "crashed (bus error)"},
    {SIGILL, "crashed (illegal instruction)"},
    {SIGFPE, "crashed (arithmetic error)"},
    {SIGABRT, "crashed (abort)"},
    {SIGTRAP, "crashed (trap)"},
};

static atomic_int pending_signal;
static atomic_int holders;
static atomic_bool reports_crashes;
static pthread_mutex_t list_lock = PTHREAD_MUTEX_INITIALIZER;
static temporary_name *temporaries;
static int appended_fd = -1;
static uint64_t size_before_append;
static int terminal_fd;
static const struct termios *terminal_settings;
static pid_t running_child;

void end_child(pid_t child)
{
    if (waitpid(child, NULL, WNOHANG) != 0)
        return;
    kill(child, SIGTERM);
    for (int waited = 0; waited < CHILD_WAIT_MILLISECONDS; waited++) {
        if (waitpid(child, NULL, WNOHANG) != 0)
            return;
        poll(NULL, 0, 1);
    }
    if (kill(child, SIGKILL) == 0)
        waitpid(child, NULL, 0);
}

/* Another thread may be about to write, which would make the file long again. The kernel checks the
 * limit under the same lock as it truncates, so each such write comes before the cut, or fails. */
static bool take_back_append(void)
{
    setrlimit(RLIMIT_FSIZE, &(struct rlimit){size_before_append, size_before_append});
    return ftruncate(appended_fd, (off_t)size_before_append) == 0;
}

/* The child comes first, since the other threads go on writing while it is waited for. */
static void clean_up(void)
{
    if (running_child > 0)
        end_child(running_child);
    for (const temporary_name *file = temporaries; file != NULL; file = file->next)
        unlinkat(file->folder, file->name, 0);
    if (appended_fd >= 0)
        take_back_append();
    if (terminal_settings != NULL)
        tcsetattr(terminal_fd, TCSANOW, terminal_settings);
}

static void clean_up_and_die(int number)
{
    clean_up();
    signal(number, SIG_DFL);
    /* ThreadSanitizer blocks the signal within a handler, in spite of SA_NODEFER. */
    sigset_t only_this;
    sigemptyset(&only_this);
    sigaddset(&only_this, number);
    pthread_sigmask(SIG_UNBLOCK, &only_this, NULL);
    raise(number);
    _exit(128 + number);
}

static void on_signal(int number)
{
    pending_signal = number;
    if (holders == 0)
        clean_up_and_die(number);
}

/* Several threads tend to meet one fault at once. The first reports it and ends the process. Then
 * no thread may start to hold, and those that hold get a while: one may be the crashed thread. */
static void report_and_stop_threads(const char *event)
{
    static atomic_flag is_claimed = ATOMIC_FLAG_INIT;
    static _Thread_local volatile sig_atomic_t is_reporting;
    if (is_reporting)
        return; /* the report itself has crashed */
    is_reporting = true;
    while (atomic_flag_test_and_set(&is_claimed))
        pause();
    crash_report(event);
    holders++;
    pending_signal = SIGABRT;
    for (int waited = 0; holders > 1 && waited < HOLDER_WAIT_MILLISECONDS; waited++)
        poll(NULL, 0, 1);
}

static void on_crash(int number)
{
    for (size_t i = 0; reports_crashes && i < COUNT_OF(crashes); i++) {
        if (crashes[i].number == number)
            report_and_stop_threads(crashes[i].event);
    }
    clean_up_and_die(number);
}

/* A library that a plugin wraps may call exit(), even with a status of 0. */
static void on_exit_call(void)
{
    if (!reports_crashes || !crash_site_is_plugin())
        return;
    report_and_stop_threads("called exit()");
    clean_up();
    _exit(EXIT_BY_PLUGIN);
}

/* Each registration runs once, so a second thread in exit() would else get through to the end. */
void interrupt_add_thread(void)
{
    atexit(on_exit_call);
}

/* A sanitizer's own handler stays. */
static void catch_crashes(void)
{
    const struct sigaction action = {.sa_handler = on_crash, .sa_flags = SA_NODEFER | SA_ONSTACK};
    for (size_t i = 0; i < COUNT_OF(crashes); i++) {
        struct sigaction before;
        if (sigaction(crashes[i].number, &action, &before) == 0 && before.sa_handler != SIG_DFL)
            sigaction(crashes[i].number, &before, NULL);
    }
    reports_crashes = true;
    interrupt_add_thread();
}

void interrupt_silence_crashes(void)
{
    reports_crashes = false;
}

void interrupt_setup(void)
{
    static const int fatal[] = {SIGINT,  SIGTERM, SIGHUP,  SIGQUIT, SIGPIPE,
                                SIGALRM, SIGUSR1, SIGUSR2, SIGXCPU};
    const struct sigaction action = {.sa_handler = on_signal, .sa_flags = SA_RESTART | SA_NODEFER};
    for (size_t i = 0; i < COUNT_OF(fatal); i++) {
        /* What nohup ignores stays ignored. A closed pipe always ends the run, and quietly. */
        struct sigaction before;
        if (sigaction(fatal[i], &action, &before) == 0 && before.sa_handler == SIG_IGN &&
            fatal[i] != SIGPIPE)
            sigaction(fatal[i], &before, NULL);
    }
    catch_crashes();
    signal(SIGXFSZ, SIG_IGN); /* the write fails instead, and says why */
}

bool interrupt_is_pending(void)
{
    return pending_signal != 0;
}

void interrupt_hold(void)
{
    holders++;
    if (pending_signal == 0)
        return;
    interrupt_release();
    for (;;)
        pause();
}

void interrupt_release(void)
{
    if (--holders == 0 && pending_signal != 0)
        clean_up_and_die(pending_signal);
}

void interrupt_removes(temporary_name *file)
{
    pthread_mutex_lock(&list_lock);
    file->next = temporaries;
    temporaries = file;
    pthread_mutex_unlock(&list_lock);
}

void interrupt_forgets(temporary_name *file)
{
    pthread_mutex_lock(&list_lock);
    temporary_name **link = &temporaries;
    while (*link != file)
        link = &(*link)->next;
    *link = file->next;
    pthread_mutex_unlock(&list_lock);
}

void interrupt_truncates(int fd, uint64_t size)
{
    interrupt_hold();
    appended_fd = fd;
    size_before_append = size;
    interrupt_release();
}

void interrupt_ends_child(pid_t child)
{
    interrupt_hold();
    running_child = child;
    interrupt_release();
}

void interrupt_restores_terminal(int fd, const struct termios *settings)
{
    interrupt_hold();
    terminal_fd = fd;
    terminal_settings = settings;
    interrupt_release();
}
