/* The conformance suite: holds a codec, a filter or an unwrapper to what the SDK asks of it. */
#ifndef PLEAT_CONFORMANCE_SUITE_H
#define PLEAT_CONFORMANCE_SUITE_H

#include "archiver/conformance/sandbox.h"
#include "archiver/names/text_list.h"
#include "pleat_codec.h"

typedef enum verdict {
    VERDICT_PASSED,
    VERDICT_FAILED,
    VERDICT_SKIPPED,
    VERDICT_UNTESTED /* a plugin has a recogniser, and there is no sample to try it on */
} verdict;

typedef struct check_result {
    const char *name;
    verdict verdict;
    const char *reason;     /* why it failed or was skipped */
    const char *case_name;  /* on what it failed */
    const census *census;   /* if this check has passed and taken one */
    size_t sample_count;    /* with the census */
    const char *parts_name; /* with the census: "parts" or "segments" */
} check_result;

typedef struct suite {
    /* One of these three is set. */
    const pleat_codec *codec;
    const pleat_filter *filter;
    const pleat_unwrapper *unwrapper;
    /* The samples may be meant for another member of the plugin. So an unwrapper that recognises
     * none of them is untested, and does not fail. */
    bool may_know_no_sample;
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
