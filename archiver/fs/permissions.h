/* Gives a file that is to replace another the owner, group, mode, ACL and extended attributes of
 * that one. Where it cannot, the new file lets fewer people in, never more. */
#ifndef PLEAT_ARCHIVER_FS_PERMISSIONS_H
#define PLEAT_ARCHIVER_FS_PERMISSIONS_H

#include "formats/base/failure.h"

/* The new file must start out closed to all but its owner. `not_kept` gets a sentence on what
 * differs, or FAILURE_NONE. */
bool permissions_copy(int old_fd, int new_fd, failure *not_kept, failure *why);

/* Whether the mode alone says who may use the file. */
bool permissions_are_mode_only(int fd);

/* Whether a failure to set a mode or a time only means that the file system has none. */
bool is_unsupported_by_file_system(int code);

#endif
