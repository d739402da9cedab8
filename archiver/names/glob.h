/* Shell patterns: * ? [a-z] [!a-z] [[:digit:]], and a backslash to take a character literally.
 * They work on UTF-8 characters in any locale, and never take exponential time. */
#ifndef PLEAT_ARCHIVER_GLOB_H
#define PLEAT_ARCHIVER_GLOB_H

#include "archiver/names/nfc.h"

bool glob_has_wildcards(const char *glob);

/* The name, or a folder that it is in, matches. `*` crosses slashes, as in zip and tar. NFC and NFD
 * match each other. */
bool glob_matches_start(const spellings *glob, const spellings *name);

/* Like glob_matches_start(), from any level of the name unless the glob begins with "/" or "./". A
 * glob also matches a name that is the same text, wildcards and all. */
bool glob_matches_any_level(const char *glob, const spellings *name);

/* Like glob_matches_any_level(), for a name that meets few globs. */
bool glob_matches_anywhere(const char *glob, const char *name);

/* As in .gitignore: the whole path matches, byte by byte, and only `**` crosses slashes. */
bool glob_matches_path(const char *glob, const char *path);

#endif
