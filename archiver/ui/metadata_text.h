/* How a listing shows modes, link targets, owners, devices, attributes, ACLs and holes. */
#ifndef PLEAT_ARCHIVER_METADATA_TEXT_H
#define PLEAT_ARCHIVER_METADATA_TEXT_H

#include "archiver/names/numbers.h"
#include "archiver/ui/json.h"

/* Of the lines that stand below an entry's name. */
#define DETAIL_INDENT "    "

/* As `ls -l` shows it, but a hard link has 'h'. It is "-" where the archive records none. */
short_text mode_text(const entry *described);
/* "FIFO", "block device" */
const char *special_kind_words(special_kind kind);

/* What follows the name in its row: the link's target, and the owner. */
void print_metadata_after_name(const entry *described);
/* A line under the row for each further thing that the entry has. */
void print_metadata_lines(const entry *described);
/* Adds the members from "link_target" on to the entry's JSON object. */
void print_metadata_json(json_writer *json, const entry *described);

#endif
