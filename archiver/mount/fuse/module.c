/* A FUSE session, from mounting to unmounting. */
#include "archiver/mount/fuse/requests.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

/* A thread that waits for a decoder answers nobody else, so there are more than can decode. */
enum { SPARE_THREADS = 10, STANDARD_STREAMS = 3 };
static const int ending_signals[] = {SIGINT, SIGTERM, SIGHUP, SIGQUIT};
enum { ENDING_SIGNALS = sizeof ending_signals / sizeof *ending_signals };

struct fuse_mount {
    request_context context;
    struct fuse_session *session;
    struct sigaction usual_actions[ENDING_SIGNALS];
};

/* A signal handler has no argument. */
static fuse_mount *_Atomic active;

static void on_signal(int number)
{
    (void)number;
    *active->context.files->is_stopping = true;
    fuse_session_exit(active->session);
}

/* libfuse's own handlers would not replace pleat's, and cannot stop a long read. */
static void catch_signals(fuse_mount *self)
{
    const struct sigaction action = {.sa_handler = on_signal};
    active = self;
    for (size_t i = 0; i < ENDING_SIGNALS; i++) {
        sigaction(ending_signals[i], NULL, &self->usual_actions[i]);
        if (self->usual_actions[i].sa_handler != SIG_IGN)
            sigaction(ending_signals[i], &action, NULL);
    }
    signal(SIGPIPE, SIG_IGN);
}

/* With auto_unmount, a fusermount3 process stays, and unmounts even if pleat is killed. */
static struct fuse_session *new_session(request_context *context, const char *label)
{
    char name[PATH_MAX];
    snprintf(name, sizeof name, "fsname=%s", label);
    struct fuse_args words = FUSE_ARGS_INIT(0, NULL);
    char *options = NULL;
    const bool ok = fuse_opt_add_opt(&options, "ro,nosuid,nodev,auto_unmount,subtype=pleat") == 0 &&
                    fuse_opt_add_opt_escaped(&options, name) == 0 &&
                    fuse_opt_add_arg(&words, "pleat") == 0 && fuse_opt_add_arg(&words, "-o") == 0 &&
                    fuse_opt_add_arg(&words, options) == 0;
    struct fuse_session *session =
        ok ? fuse_session_new(&words, &request_handlers, sizeof request_handlers, context) : NULL;
    fuse_opt_free_args(&words);
    free(options);
    return session;
}

static bool fail_with_messages(int messages, failure *why)
{
    char text[sizeof why->text] = "";
    const ssize_t length = pread(messages, text, sizeof text - 1, 0);
    text[strcspn(text, "\n")] = '\0';
    return fail(why, FAILURE_SYSTEM, "cannot mount: %s",
                length > 0 ? text : "libfuse gave no reason");
}

/* libfuse and fusermount3 print their reasons, and the second would hold the standard streams open
 * for as long as the mount lasts, so that a pipe from pleat never ends. Both get a file instead. */
static bool mount_silently(struct fuse_session *session, const char *folder, failure *why)
{
    const int messages = memfd_create("messages", MFD_CLOEXEC);
    if (messages < 0)
        return fail_errno(why, "cannot mount");
    int saved[STANDARD_STREAMS];
    for (int fd = 0; fd < STANDARD_STREAMS; fd++) {
        if ((saved[fd] = fcntl(fd, F_DUPFD_CLOEXEC, STANDARD_STREAMS)) >= 0)
            dup2(messages, fd);
    }
    const bool ok = fuse_session_mount(session, folder) == 0 || fail_with_messages(messages, why);
    for (int fd = 0; fd < STANDARD_STREAMS; fd++) {
        if (saved[fd] >= 0) {
            dup2(saved[fd], fd);
            close(saved[fd]);
        }
    }
    close(messages);
    return ok;
}

static void free_mount(fuse_mount *self)
{
    for (size_t i = 0; i < ENDING_SIGNALS; i++)
        sigaction(ending_signals[i], &self->usual_actions[i], NULL);
    fuse_session_destroy(self->session);
    free(self);
}

static fuse_mount *mount_files(file_system *files, const char *folder, const char *label,
                               failure *why)
{
    fuse_mount *self = malloc(sizeof *self);
    if (self != NULL) {
        self->context = (request_context){.files = files, .user = getuid(), .group = getgid()};
        self->session = new_session(&self->context, label);
    }
    if (self == NULL || self->session == NULL) {
        free(self);
        (void)fail_memory(why);
        return NULL;
    }
    catch_signals(self);
    if (mount_silently(self->session, folder, why))
        return self;
    free_mount(self);
    return NULL;
}

static bool serve(fuse_mount *self, unsigned threads, failure *why)
{
    struct fuse_loop_config *config = fuse_loop_cfg_create();
    if (config == NULL)
        return fail_memory(why);
    fuse_loop_cfg_set_max_threads(config, threads + SPARE_THREADS);
    const int result = fuse_session_loop_mt(self->session, config);
    fuse_loop_cfg_destroy(config);
    errno = -result;
    return result >= 0 || fail_errno(why, "the connection to the kernel failed");
}

static void unmount(fuse_mount *self)
{
    fuse_session_unmount(self->session);
    free_mount(self);
}

__attribute__((visibility("default")))
const fuse_module pleat_fuse_module = {mount_files, serve, unmount};
