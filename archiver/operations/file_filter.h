/* What `compress` and `decompress` share: like `gzip -k`, they write an output file beside each
 * input file. */
#ifndef PLEAT_ARCHIVER_OPERATIONS_FILE_FILTER_H
#define PLEAT_ARCHIVER_OPERATIONS_FILE_FILTER_H

#include "archiver/cli/session.h"
#include "formats/base/output.h"

#include <limits.h>

typedef struct file_filter file_filter;

struct file_filter {
    session *work;
    /* Makes the output file's path from the input file's. */
    bool (*name_output)(file_filter *self, const char *path, char new_path[PATH_MAX], failure *why);
    bool (*run)(file_filter *self, input *from, sink *to, failure *why);
    int compressed_fd; /* standard input or output: the one that must not be a terminal */
    const char *terminal_refusal; /* the message if it is one */
};

/* Runs the filter on each operand. "-", or none at all, means standard input and output. */
exit_status filter_each_file(file_filter *filter);

#endif
