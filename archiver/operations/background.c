#include "archiver/operations/background.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

static bool wait_for_child(background *self, pid_t child, int from_child, failure *why)
{
    uint8_t said;
    ssize_t count;
    while ((count = read(from_child, &said, 1)) < 0 && errno == EINTR)
        continue;
    int ending;
    if (count == 1)
        self->status = (exit_status)said;
    else if (waitpid(child, &ending, 0) == child && WIFEXITED(ending))
        self->status = (exit_status)WEXITSTATUS(ending);
    else
        return fail(why, FAILURE_SYSTEM, "the process ended before the mount was ready");
    return true;
}

bool background_split(background *self, failure *why)
{
    int ends[2];
    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) != 0)
        return fail_errno(why, "cannot go into the background");
    const pid_t child = fork();
    bool ok = child >= 0 || fail_errno(why, "cannot go into the background");
    *self = (background){.is_parent = child != 0, .to_parent = ends[1]};
    if (self->is_parent) {
        close(ends[1]);
        ok = ok && wait_for_child(self, child, ends[0], why);
    }
    close(ends[0]);
    return ok;
}

void background_detach(background *self, exit_status status)
{
    setsid();
    const int nowhere = open("/dev/null", O_RDWR | O_CLOEXEC);
    for (int fd = STDIN_FILENO; nowhere >= 0 && fd <= STDERR_FILENO; fd++)
        dup2(nowhere, fd);
    if (nowhere >= 0)
        close(nowhere);
    const uint8_t said = (uint8_t)status;
    send(self->to_parent, &said, 1, MSG_NOSIGNAL);
    close(self->to_parent);
}
