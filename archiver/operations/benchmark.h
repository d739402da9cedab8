/* Measures methods on the user's files, for `bench`. */
#ifndef PLEAT_ARCHIVER_OPERATIONS_BENCHMARK_H
#define PLEAT_ARCHIVER_OPERATIONS_BENCHMARK_H

#include "archiver/cli/session.h"
#include "archiver/codecs/coder/trial.h"
#include "archiver/codecs/method/options.h"
#include "archiver/fs/survey.h"

/* The files that a specialist made smaller than the default method does. */
typedef struct specialist_gain {
    uint64_t files;
    uint64_t size;
    uint64_t packed_size;
    uint64_t default_size; /* what the default method makes of them */
} specialist_gain;

typedef struct candidate {
    method how;
    char label[METHOD_SPELLING_MAX];
    trial_totals totals; /* of a specialist: with the default method for the files that it leaves */
    failure outcome;
    bool is_specialist;
    bool is_wanted; /* a specialist is measured only if it is named, or recognises a file */
    specialist_gain gain;
} candidate;

/* Set `work`, and zero the rest. */
typedef struct benchmark {
    session *work;
    method_plan plan;
    ARRAY(candidate) candidates;
    method usual; /* the default of .pleat, once a specialist needs it; else its codec is NULL */
    uint64_t size;
    uint64_t files;
} benchmark;

/* Without -m, every codec that encodes takes part, at its default level or the nearest to -L. */
bool benchmark_add_methods(benchmark *self, failure *why);

/* A method or a file that fails is reported, and the others go on. */
bool benchmark_measure(benchmark *self, const survey *found, failure *why);
void benchmark_free(benchmark *self);

#endif
