/* How the commands name a version to the user. */
#ifndef PLEAT_ARCHIVER_OPERATIONS_VERSION_TEXT_H
#define PLEAT_ARCHIVER_OPERATIONS_VERSION_TEXT_H

#include "archiver/containers/version_calls.h"
#include "archiver/ui/json.h"

/* Writes the members that say which version it is: its number, its time and its label. */
void json_version(json_writer *json, const archive_version *version);

/* These begin a line of a table with the version's number and time, or their headings. */
void print_version_heading(void);
void print_version_columns(const archive_version *version);
/* Ends such a line with the label in brackets, if there is one. */
void print_label(const archive_version *version);

#endif
