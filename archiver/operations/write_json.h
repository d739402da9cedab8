/* What `create` and `add` print with --json. docs/json.md says what each field means. */
#ifndef PLEAT_ARCHIVER_OPERATIONS_WRITE_JSON_H
#define PLEAT_ARCHIVER_OPERATIONS_WRITE_JSON_H

#include "archiver/operations/writing.h"

/* For a command's `empty_json`. */
#define WRITE_JSON_PLACEHOLDERS                                                                    \
    {"added", JSON_ZERO}, {"replaced", JSON_ZERO}, {"kept", JSON_ZERO}, {"removed", JSON_ZERO},    \
        {"failed", JSON_ZERO}, {"bytes_read", JSON_ZERO}, {"archive_size", JSON_NULL},             \
        {"growth", JSON_ZERO}, {"version", JSON_NULL}, {"written", JSON_FALSE},                    \
        {"parts", JSON_NULL},

/* Does nothing without --json. Call it between writing_stop() and writing_close(). */
void write_json_print(const writing *out, exit_status status);

#endif
