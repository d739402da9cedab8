/* The conformance suite: holds a codec or a filter to what pleat_codec.h asks of it. */
#ifndef PLEAT_CONFORMANCE_SUITE_H
#define PLEAT_CONFORMANCE_SUITE_H

#include "archiver/conformance/sandbox.h"
#include "archiver/names/text_list.h"
#include "pleat_codec.h"

typedef enum verdict { VERDICT_PASSED, VERDICT_FAILED, VERDICT_SKIPPED } verdict;

typedef struct check_result {
    const char *name;
    verdict verdict;
    const char *reason;    /* why it failed or was skipped */
    const char *case_name; /* on what it failed */
} check_result;

typedef struct suite {
    const pleat_codec *codec;
    const pleat_filter *filter;         /* where there is no codec */
    text_list files;                    /* the author's samples: regular files, and not empty */
    bool as_stream;                     /* which of the codec's two kinds of functions to check */
    const pleat_codec *const *siblings; /* all codecs of its plugin, then NULL */
    unsigned seconds_per_call;
    void (*report)(void *context, const check_result *result);
    void *context;
} suite;

/* Runs each check in a process of its own. Fails only where the checks cannot be run. */
bool suite_run(const suite *plan, failure *why);

#endif
