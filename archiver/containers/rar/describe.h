/* Completes the entries of a RAR archive with what no single header can tell. */
#ifndef PLEAT_ARCHIVER_CONTAINERS_RAR_DESCRIBE_H
#define PLEAT_ARCHIVER_CONTAINERS_RAR_DESCRIBE_H

#include "archiver/read/input/archive_input.h"
#include "formats/rar/index.h"

#define RAR_NO_ORIGIN SIZE_MAX

/* `origins` gets a size_t for each member: the number of the one that has its content. That is its
 * own, or for a file copy an earlier one's, or RAR_NO_ORIGIN. */
bool rar_describe_members(rar_index *index, const open_settings *settings, buffer *origins,
                          failure *why);

#endif
