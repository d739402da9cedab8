/* How a listing shows link targets, owners, devices, attributes, ACLs and holes. */
#ifndef PLEAT_ARCHIVER_METADATA_TEXT_H
#define PLEAT_ARCHIVER_METADATA_TEXT_H

#include "formats/entry.h"

/* The first letter of the mode, as `ls -l` shows it. A hard link has 'h'. */
char type_letter(const entry *described);

/* What follows the name in its row: the link's target, and the owner. */
void print_metadata_after_name(const entry *described);
/* A line under the row for each further thing that the entry has. */
void print_metadata_lines(const entry *described);
/* The members of an entry's JSON object, each after a comma. */
void print_metadata_json(const entry *described);

#endif
