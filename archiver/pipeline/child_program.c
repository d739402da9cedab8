#include "archiver/pipeline/child_program.h"

#include "archiver/pipeline/interrupt.h"

#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <signal.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

enum { READ_END, WRITE_END, EXIT_NOT_STARTED = 127 };

/* What nohup has made pleat ignore, the program must survive too. */
static void reset_signals(void)
{
    for (int number = 1; number < NSIG; number++) {
        if (signal(number, SIG_DFL) == SIG_IGN && number == SIGHUP)
            signal(number, SIG_IGN);
    }
    sigset_t none;
    sigemptyset(&none);
    pthread_sigmask(SIG_SETMASK, &none, NULL);
}

/* Runs in the child, where only the calls of a signal handler are safe. All that pleat opens is
 * closed by the exec. What pleat was handed stays open, so an argument such as <(...) works. If the
 * exec fails, its errno goes to `errors`. */
static _Noreturn void become_program(char *const *words, pid_t parent, int output, int errors)
{
    prctl(PR_SET_PDEATHSIG, SIGKILL); /* for a pleat that is killed, and so cannot end it */
    reset_signals();
    if (getppid() == parent && dup2(output, STDOUT_FILENO) >= 0)
        execvp(words[0], words);
    const int code = errno;
    while (write(errors, &code, sizeof code) < 0 && errno == EINTR)
        continue;
    _exit(EXIT_NOT_STARTED);
}

/* Signals are blocked meanwhile: in the child, pleat's handler would take back the archive. */
static bool fork_program(child_program *self, char *const *words, int output, int errors,
                         failure *why)
{
    sigset_t all;
    sigset_t usual;
    sigfillset(&all);
    signal(SIGCHLD, SIG_DFL); /* while that is ignored, the kernel discards the exit status */
    pthread_sigmask(SIG_SETMASK, &all, &usual);
    const pid_t parent = getpid();
    const pid_t child = fork();
    if (child == 0)
        become_program(words, parent, output, errors);
    const bool ok = child > 0 || fail_errno(why, "cannot run %s", self->name);
    self->process = ok ? child : 0;
    interrupt_ends_child(self->process);
    pthread_sigmask(SIG_SETMASK, &usual, NULL);
    return ok;
}

/* An exec that succeeds closes the pipe without a word. */
static bool check_exec(const child_program *self, int errors, failure *why)
{
    int code;
    if (read(errors, &code, sizeof code) != (ssize_t)sizeof code)
        return true;
    errno = code;
    return fail_errno(why, "cannot run %s", self->name);
}

bool child_program_start(child_program *self, char *const *words, failure *why)
{
    *self = (child_program){.name = words[0], .output = -1};
    int output[2];
    int errors[2];
    if (pipe2(output, O_CLOEXEC) != 0)
        return fail_errno(why, "cannot run %s", self->name);
    self->output = output[READ_END];
    bool ok = pipe2(errors, O_CLOEXEC) == 0 || fail_errno(why, "cannot run %s", self->name);
    if (ok) {
        ok = fork_program(self, words, output[WRITE_END], errors[WRITE_END], why);
        close(errors[WRITE_END]);
        ok = ok && check_exec(self, errors[READ_END], why);
        close(errors[READ_END]);
    }
    close(output[WRITE_END]);
    return ok;
}

/* After an interrupt this does not return. So a program that answers SIGTERM by exiting with 0 is
 * not taken to have finished its output. */
static void forget_process(child_program *self)
{
    self->process = 0;
    interrupt_ends_child(0);
}

bool child_program_wait(child_program *self, failure *why)
{
    int status = 0;
    const bool has_status = waitpid(self->process, &status, 0) == self->process ||
                            fail_errno(why, "cannot wait for %s", self->name);
    forget_process(self);
    if (!has_status)
        return false;
    if (WIFSIGNALED(status))
        return fail(why, FAILURE_SYSTEM, "%s was killed by signal %d (%s)", self->name,
                    WTERMSIG(status), strsignal(WTERMSIG(status)));
    return WEXITSTATUS(status) == 0 ||
           fail(why, FAILURE_SYSTEM, "%s exited with status %d", self->name, WEXITSTATUS(status));
}

/* The pipe is closed first, which also ends the processes that the program has started to write. */
void child_program_stop(child_program *self)
{
    if (self->output >= 0)
        close(self->output);
    self->output = -1;
    if (self->process > 0)
        end_child(self->process);
    forget_process(self);
}
