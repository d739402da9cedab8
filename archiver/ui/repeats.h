/* Keeps a message that is the same for hundreds of entries from filling the screen.
 *
 * The first is said at once, and the later ones are held back. At the end they are said one by one
 * if they are few, and else only counted. */
#ifndef PLEAT_ARCHIVER_UI_REPEATS_H
#define PLEAT_ARCHIVER_UI_REPEATS_H

#include "archiver/report/report.h"
#include "formats/base/buffer.h"

enum { REPEATED_TEXTS = 16 };

typedef struct repeat {
    failure problem;
    uint64_t count; /* the first included; 0 for a free place */
    buffer names;   /* the first REPEATS_NAMED, each ending in NUL */
} repeat;

/* A zeroed one is empty. */
typedef struct repeats {
    repeat places[REPEATED_TEXTS];
    size_t next_to_reuse;
} repeats;

/* Whether the message is held back. If not, the caller says it. */
bool repeats_hold(repeats *seen, const char *name, const failure *problem);
/* Says what was held back, and forgets it. A count has no `name`, and `for_counts` as remedy. */
void repeats_release(repeats *seen, remedy for_counts,
                     void (*say)(void *context, span name, const failure *problem), void *context);

#endif
