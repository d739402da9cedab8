/* Lets a coder call an unwrapper, and holds the results to the rules of the SDK. */
#ifndef PLEAT_ARCHIVER_CODECS_CODER_UNWRAP_H
#define PLEAT_ARCHIVER_CODECS_CODER_UNWRAP_H

#include "archiver/codecs/coder/coder.h"

/* The workspace of a call that works on so many bytes in all. It is small enough to add to. */
uint64_t unwrapper_workspace(const installed_unwrapper *unwrapper, uint64_t size);

/* A file on its way through an unwrapper's cut(). A zeroed one is ready to be started. */
typedef struct file_cutter {
    const installed_unwrapper *unwrapper;
    pleat_file file; /* its position is that of the next segment */
    uint8_t *memory; /* the state, and then the plan */
} file_cutter;

/* Whether the unwrapper recognises the file. `file` comes in with its size, depth and lacks_start,
 * and gets the recogniser's word. One that breaks the rules gives false, and FAILURE_FAULTY in
 * `fault`. */
bool unwrapper_recognises(const installed_unwrapper *unwrapper, span head, pleat_file *file,
                          failure *fault);

bool file_cutter_start(file_cutter *self, const installed_unwrapper *unwrapper,
                       const pleat_file *file, failure *why);
void file_cutter_free(file_cutter *self);

typedef struct segment_cut {
    size_t raw_size; /* 0 if the unwrapper declines the rest of the file */
    size_t room;
    span plan; /* valid until the next cut */
} segment_cut;

/* `rest` has more than a part's size, or else is all that is left of the file. */
bool coder_cut(coder *self, file_cutter *cutter, span rest, segment_cut *cut, failure *why);

/* A segment that has been taken apart. A zeroed one is empty. */
typedef struct unwrapped_segment {
    buffer inner;
    buffer recipe; /* empty if the unwrapper has declined */
    ARRAY(uint32_t) file_sizes;
    /* These are as in a pleat_segment. */
    size_t open_file;
    size_t overlap;
    bool continues;
    bool is_doubtful;
} unwrapped_segment;

void unwrapped_segment_free(unwrapped_segment *self);

/* Takes a segment apart and rebuilds it. If that gives other bytes, it is FAILURE_FAULTY. */
bool coder_unwrap(coder *self, const installed_unwrapper *unwrapper, span raw, segment_cut cut,
                  unwrapped_segment *parts, failure *why);

/* Replaces what `raw` holds by `raw_size` bytes. */
bool coder_rebuild(coder *self, const installed_unwrapper *unwrapper, span recipe, span inner,
                   size_t raw_size, buffer *raw, failure *why);

#endif
