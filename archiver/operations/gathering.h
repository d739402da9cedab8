/* Finds the files that the operands of `create` and `add` name. */
#ifndef PLEAT_ARCHIVER_OPERATIONS_GATHERING_H
#define PLEAT_ARCHIVER_OPERATIONS_GATHERING_H

#include "archiver/fs/survey.h"
#include "archiver/operations/writing.h"

#define SURVEY_OPTIONS                                                                             \
    OPTION_EXCLUDE_FROM, OPTION_NULL, OPTION_DEREFERENCE, OPTION_NO_RECURSE, OPTION_NO_MAC_METADATA

typedef struct gathering {
    survey found;
    text_list disk_paths; /* for each of the session's names, from the base folder */
    bool has_base;
    int base;
} gathering;

/* Starts from a zeroed struct. Free it whatever the result, but only after the writer has stopped.
 */
bool gather_files(gathering *self, writing *out, failure *why);
void gathering_free(gathering *self);

#endif
