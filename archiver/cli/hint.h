/* A command line that is offered to the user, quoted so that it can be pasted into a shell. */
#ifndef PLEAT_ARCHIVER_CLI_HINT_H
#define PLEAT_ARCHIVER_CLI_HINT_H

#include "archiver/ui/terminal.h"
#include "formats/base/buffer.h"

/* A zeroed one is empty. If memory runs out, there is simply no hint. */
typedef struct hint {
    const char *lead; /* what is said in front of it */
    buffer text;
    bool is_broken;
} hint;

void hint_add(hint *line, const char *word);
/* For the shell's own syntax. */
void hint_add_unquoted(hint *line, const char *text);
/* Says it, unless it is empty or broken, and frees the hint. */
void hint_offer(hint *line, report *log);

#endif
