/* Finds the files that the operands of `create` and `add` name, and hands them to the writer. */
#ifndef PLEAT_ARCHIVER_OPERATIONS_INPUT_FILES_H
#define PLEAT_ARCHIVER_OPERATIONS_INPUT_FILES_H

#include "archiver/operations/input_stream.h"

#define SURVEY_OPTIONS                                                                             \
    OPTION_EXCLUDE_FROM, OPTION_NULL, OPTION_DEREFERENCE, OPTION_NO_RECURSE,                       \
        OPTION_NO_MAC_METADATA, OPTION_ONE_FILE_SYSTEM, OPTION_EXCLUDE_CACHES

typedef struct input_files {
    const char *stream_name; /* from input_stream_name(); or NULL */
    own_files archive;
    survey found;
    text_list disk_paths; /* the path of each of the session's `names`, relative to `base` */
    bool has_base; /* a single -C was given; without it, paths start from the working directory */
    int base;      /* the open folder of that -C */
} input_files;

/* But for `stream_name`, `self` must be zeroed. Free it whatever the result, but only after the
 * writer has stopped. */
bool input_files_find(input_files *self, writing *out, failure *why);
/* Gives the writer a file or the stream. `replaces` is the old entry of its name, or NULL. */
bool input_files_pack(writing *out, const disk_file *file, const entry *replaces, failure *why);
void input_files_free(input_files *self);

#endif
