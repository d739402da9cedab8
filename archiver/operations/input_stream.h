/* The entry of --stdin or --run: a regular file whose content comes through a pipe.
 *
 * It takes its place among the files as a disk_file with `is_stream`, so that sorting and updating
 * need no second way. Only its packing differs. */
#ifndef PLEAT_ARCHIVER_OPERATIONS_INPUT_STREAM_H
#define PLEAT_ARCHIVER_OPERATIONS_INPUT_STREAM_H

#include "archiver/fs/survey.h"
#include "archiver/operations/writing.h"

/* Checks the name and the input, and gives NULL for `name` if neither option is given. Call it
 * before the archive is claimed, so that nobody types a password for a run that is refused. */
bool input_stream_name(session *work, const char **name, failure *why);
bool input_stream_add(const char *name, writing *out, survey *found, failure *why);
/* Reads the input, or runs the program. After a failure the archive must not be finished. */
bool input_stream_pack(const disk_file *stream, writing *out, failure *why);

#endif
