/* Mends a damaged archive from its parity while it is being read. That takes a pass over the whole
 * file, so it is done once, when damage is first met. */
#ifndef PLEAT_ARCHIVER_CONTAINERS_PLEAT_PROTECT_RECOVERY_H
#define PLEAT_ARCHIVER_CONTAINERS_PLEAT_PROTECT_RECOVERY_H

#include "archiver/fs/scratch_file.h"
#include "archiver/report/report.h"
#include "formats/parity/decoder.h"
#include "formats/pleat/file.h"

#include <pthread.h>

typedef struct recovery {
    file_mender mender;
    overlay mended;
    scratch_file patches; /* restored sectors, as stored, so they need no further encryption */
    report *log;          /* may be NULL */
    pthread_mutex_t lock;
    bool has_run;
    /* The results of recovery_run(). */
    failure error; /* FAILURE_NONE unless there is parity, and it could not be used */
    mend_counts counts;
    uint64_t covered;  /* how many bytes have parity */
    bool has_lost_end; /* the last version with parity is cut short, and also beyond repair */
} recovery;

/* Returns NULL, with a failure, if the module is not installed. */
const erasure_module *load_erasure_module(failure *why);

/* The struct must not move. */
void recovery_start(recovery *self, source *from, uint64_t size, report *log);
/* Accepts a zeroed recovery too. */
void recovery_free(recovery *self);

/* Mends the archive, on the first call. Returns whether anything was restored. Thread-safe. */
bool recovery_run(recovery *self);

#endif
