/* What --volume-size means for the file that a command writes, and what an older set of parts
 * means for a command without it. */
#ifndef PLEAT_ARCHIVER_OPERATIONS_SPLIT_OUTPUT_H
#define PLEAT_ARCHIVER_OPERATIONS_SPLIT_OUTPUT_H

#include "archiver/operations/writing.h"

/* The archive's name, which is "x.7z" also if the user has typed "x.7z.001". NULL on failure. */
const char *split_output_name(session *work, const char *typed, failure *why);
/* Claims the names of the parts, once the format is known. */
bool split_output_claim(writing *out, failure *why);
/* For an archive in one piece, once its file is claimed: refuses to update a set of parts, and
 * makes one that is being replaced go as a whole. */
bool split_output_heed_old(writing *out, failure *why);
bool fail_split_update(failure *why);

#endif
