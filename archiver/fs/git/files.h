/* Reads git's own files, any of which may be absent. */
#ifndef PLEAT_ARCHIVER_FS_GIT_FILES_H
#define PLEAT_ARCHIVER_FS_GIT_FILES_H

#include "formats/base/buffer.h"

#include <limits.h>

/* Fills the empty `content`, and puts a NUL after it. Its data stays NULL if there is no regular
 * file at `path`, so a FIFO or a device is never read. `flags` are added to those of open(). */
bool git_file_read(int folder, const char *path, int flags, buffer *content, failure *why);

/* The text of such a file without a byte-order mark; or "", if it is absent. */
const char *git_file_text(const buffer *content);

/* The absolute path of an open folder, without symbolic links and with a closing slash. */
bool git_real_path(int folder, char real[PATH_MAX], failure *why);

#endif
