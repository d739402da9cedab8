/* Text files that users hand over, however their editor saved them. "-" is standard input. */
#ifndef PLEAT_ARCHIVER_TEXT_FILE_H
#define PLEAT_ARCHIVER_TEXT_FILE_H

#include "archiver/names/text_list.h"

/* All that is left in `fd`, with a NUL after it. */
bool read_to_end(int fd, buffer *bytes, failure *why);

/* As UTF-8 without a byte-order mark. Refuses NUL bytes in the text, unless `has_nuls`. */
bool text_file_read(const char *path, bool has_nuls, buffer *text, failure *why);

/* Adds each line that is not blank, or each NUL-terminated name. */
bool text_file_read_list(const char *path, bool has_nuls, text_list *list, arena *pool,
                         failure *why);

#endif
