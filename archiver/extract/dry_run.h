/* The consumer of `extract --dry-run`, which names what would be done and decodes nothing. */
#ifndef PLEAT_ARCHIVER_EXTRACT_DRY_RUN_H
#define PLEAT_ARCHIVER_EXTRACT_DRY_RUN_H

#include "archiver/extract/admit.h"

typedef struct dry_run {
    consumer consumer;
    const extract_settings *settings;
    int root;     /* -1 if the destination does not exist yet */
    claims taken; /* the paths that the entries so far would have */
    arena pool;
    bool has_stripped_files;
} dry_run;

/* Free it whatever the result. */
bool dry_run_start(dry_run *self, const extract_settings *settings, failure *why);
bool dry_run_finish(const dry_run *self, failure *why);
void dry_run_free(dry_run *self);

#endif
