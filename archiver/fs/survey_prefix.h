/* Moves all that a survey has found below a prefix. That comes last, so exclusions and clashes are
 * about the names that the user knows. */
#ifndef PLEAT_ARCHIVER_FS_SURVEY_PREFIX_H
#define PLEAT_ARCHIVER_FS_SURVEY_PREFIX_H

#include "archiver/fs/survey.h"
#include "archiver/names/prefix.h"

/* The folder "." becomes the prefix itself. Unless nothing was found, the prefix's other folders
 * are made up, with the time of the newest file; `is_present` tells for each whether the archive
 * has it already. A file whose name grows too long is left out and reported. */
bool survey_apply_prefix(survey *found, const name_prefix *prefix, const bool *is_present,
                         report *log, failure *why);

#endif
