/* Keeps track of which plugin each thread is in, so that a crash can be put down to it. */
#ifndef PLEAT_ARCHIVER_CRASH_H
#define PLEAT_ARCHIVER_CRASH_H

#include <stdbool.h>

/* A zeroed site stands for pleat's own code. */
typedef struct crash_site {
    const char *file;  /* of the plugin */
    const char *name;  /* of its codec or filter; NULL while it is being loaded or unloaded */
    const char *entry; /* what is being worked on, or NULL */
} crash_site;

/* Moves this thread to a site, and returns the one that it was at, to go back to. The texts must
 * last until then. */
crash_site crash_site_set(crash_site site);
/* Like crash_site_set(), but the thread keeps its `entry`. */
crash_site crash_site_enter(const char *file, const char *name);
bool crash_site_is_plugin(void);

/* Names a plugin to suspect when the crash is in no plugin's call: it may have spoilt memory, or
 * run threads of its own. NULL withdraws it. */
void crash_suspect(const char *file);

/* Says on standard error what happened where. A signal handler may call it. */
void crash_report(const char *event);

#endif
