/* Runs a program without a shell, and gives its standard output as a pipe.
 *
 * The program shares pleat's standard input, standard error and process group, so it can ask for a
 * password on the terminal. It does not outlive pleat. Only one may run at a time. */
#ifndef PLEAT_ARCHIVER_PIPELINE_CHILD_PROGRAM_H
#define PLEAT_ARCHIVER_PIPELINE_CHILD_PROGRAM_H

#include "formats/base/failure.h"

#include <sys/types.h>

typedef struct child_program {
    const char *name;
    pid_t process; /* 0 once it has been waited for */
    int output;    /* the end of the pipe that pleat reads; or -1 */
} child_program;

/* `words` ends with NULL, and its first is looked up in PATH. Call it on the main thread, since the
 * kernel kills the program when the calling thread ends. Stop the program whatever the result. */
bool child_program_start(child_program *self, char *const *words, failure *why);
/* For when its output has ended. Fails unless the program exits with 0. */
bool child_program_wait(child_program *self, failure *why);
/* Ends the program if it still runs, and closes the pipe. */
void child_program_stop(child_program *self);

#endif
