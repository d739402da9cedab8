/* The first step: after four equal bytes comes a count of how many more there are. */
#ifndef PLEAT_BZIP2_BYTE_RUNS_H
#define PLEAT_BZIP2_BYTE_RUNS_H

#include <stddef.h>
#include <stdint.h>

enum { RUN_PREFIX = 4, LONGEST_RUN = RUN_PREFIX + UINT8_MAX };

typedef struct run_progress {
    size_t read;
    size_t written;
} run_progress;

/* Each goes on until the input ends or `out` is full, and never stops inside a run, so the next
 * call starts afresh. A capacity of LONGEST_RUN ensures progress. All of `out` may be written. */
run_progress shorten_runs(const uint8_t *in, size_t size, uint8_t *out, size_t capacity);
run_progress restore_runs(const uint8_t *in, size_t size, uint8_t *out, size_t capacity);

#endif
