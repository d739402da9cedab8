/* One reading of an archive for a consumer: the limits, the admission of each entry, and the report
 * of how it ended. Every engine goes through this, so all formats keep to one protocol. */
#ifndef PLEAT_ARCHIVER_READ_RUN_H
#define PLEAT_ARCHIVER_READ_RUN_H

#include "archiver/pipeline/halt.h"
#include "archiver/read/consumer.h"
#include "archiver/read/settings.h"

typedef struct unpack_run {
    const unpack_settings *settings;
    consumer *to;
    /* Finishes every admitted entry. NULL where the engine itself handles ADMIT_LATER. */
    void (*drain)(struct unpack_run *self);
    halt stop;
    uint64_t entries; /* so far, for the limit on entries */
    uint64_t size;    /* so far, for the limit on the size */
} unpack_run;

bool check_limits(const unpack_settings *settings, uint64_t entries, uint64_t size, failure *why);
/* Adds to the totals, and checks them against the limits. */
bool run_count(unpack_run *run, uint64_t entries, uint64_t size, failure *why);

/* Asks the consumer, and once more after a drain if it needs the earlier entries finished. */
admission run_admit(unpack_run *run, entry_request *request, failure *why);
/* The consumer's sink for large content, or NULL; and its closing, which passes only if the content
 * `is_sound`. Any thread may call these. */
sink *run_open(const unpack_run *run, unsigned worker, const entry_request *request, failure *why);
bool run_close(const unpack_run *run, sink *to, bool is_sound, failure *why);
/* Counts progress, unless the consumer does. Any thread may call it. */
void run_advance(const unpack_run *run, uint64_t bytes);
/* Halts the run if an entry's outcome is one that ends it. Any thread may call it. */
bool run_survives(unpack_run *run, const entry *described, const failure *outcome);
/* Reports how an admitted or refused entry ended, unless that halts the run. Call it in order. */
void run_finish_entry(unpack_run *run, const entry *described, const failure *outcome);

#endif
