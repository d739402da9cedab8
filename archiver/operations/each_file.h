/* What `compress` and `decompress` share: like `gzip -k`, they write a new file beside each old
 * one. */
#ifndef PLEAT_ARCHIVER_OPERATIONS_EACH_FILE_H
#define PLEAT_ARCHIVER_OPERATIONS_EACH_FILE_H

#include "archiver/cli/session.h"
#include "formats/base/output.h"

#include <limits.h>

typedef struct file_filter file_filter;

struct file_filter {
    session *work;
    /* Makes the new file's path from the old one's. */
    bool (*name_output)(file_filter *self, const char *path, char new_path[PATH_MAX], failure *why);
    bool (*run)(file_filter *self, input *from, sink *to, failure *why);
    /* Refuses standard input and output, if the wrong one of them is a terminal. */
    bool (*check_terminal)(failure *why);
};

/* Runs the filter on each operand. "-", or none at all, means standard input and output. */
exit_status filter_each_file(file_filter *filter);

#endif
