/* Lets a command return while its work goes on. The process forks before it has opened anything or
 * started a thread. The child keeps the terminal until it is ready, so it can ask for a password
 * and say what is wrong. */
#ifndef PLEAT_ARCHIVER_OPERATIONS_BACKGROUND_H
#define PLEAT_ARCHIVER_OPERATIONS_BACKGROUND_H

#include "archiver/ui/terminal.h"

typedef struct background {
    bool is_parent;
    exit_status status; /* in the parent: the status that the child sent, or exited with */
    int to_parent;      /* in the child: the socket on which it sends that status */
} background;

/* Forks. In the parent, the call returns once the child has detached or exited. */
bool background_split(background *self, failure *why);
/* For the child: gives up the terminal and the standard streams, and sends the parent `status`. */
void background_detach(background *self, exit_status status);

#endif
