/* Extended attributes, of an open file or of one that cannot be opened: see xattr(7). */
#ifndef PLEAT_ARCHIVER_ATTRIBUTES_H
#define PLEAT_ARCHIVER_ATTRIBUTES_H

#include "formats/base/buffer.h"
#include "formats/base/wire.h"

/* An open file; or, with a `path` of any length, the one that it leads to from the folder `fd`.
 * A symbolic link at the path's end is never followed. */
typedef struct file_location {
    int fd;
    const char *path;
} file_location;

/* These set errno when they fail, and replace what the buffer held. */

/* Each name ends in a NUL. A file system without attributes gives none, and is no failure. */
bool attributes_list(file_location file, buffer *names);
bool attribute_get(file_location file, const char *name, buffer *value);
/* False only if the file surely does not have it. */
bool attribute_may_exist(file_location file, const char *name);
bool attribute_set(file_location file, const char *name, span value);
/* It is no failure if the file does not have it. */
bool attribute_remove(file_location file, const char *name);

#endif
