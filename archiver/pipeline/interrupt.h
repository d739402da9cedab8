/* What happens on Ctrl-C and other fatal signals: a child is ended, temporary files are removed,
 * the terminal gets its echo back, and the process dies of the signal. It does not wait for a codec
 * to finish. A crash is first reported: see crash.h. */
#ifndef PLEAT_ARCHIVER_INTERRUPT_H
#define PLEAT_ARCHIVER_INTERRUPT_H

#include <stdbool.h>
#include <stdint.h>
#include <sys/types.h>
#include <termios.h>

typedef struct temporary_name {
    int folder;
    char name[32];
    struct temporary_name *next;
} temporary_name;

void interrupt_setup(void);
/* Call it before starting a thread that may run a plugin. */
void interrupt_add_thread(void);
/* For a child process, whose parent says how it ended. */
void interrupt_silence_crashes(void);

/* Whether the process is about to die of a signal. */
bool interrupt_is_pending(void);

/* A signal takes effect only while no thread is between these two. Keep that short, and flat. */
void interrupt_hold(void);
void interrupt_release(void);

/* Call these two while holding. */
void interrupt_removes(temporary_name *file);
void interrupt_forgets(temporary_name *file);

/* The file is cut back to this size, which takes back an append. An `fd` of -1 undoes it. */
void interrupt_truncates(int fd, uint64_t size);

/* The child is given to end_child(). 0 undoes it. */
void interrupt_ends_child(pid_t child);
/* Unless the child has ended: sends it SIGTERM, and SIGKILL if it is still there after two seconds.
 * It is reaped in any case. */
void end_child(pid_t child);

/* NULL settings undo it. */
void interrupt_restores_terminal(int fd, const struct termios *settings);

#endif
