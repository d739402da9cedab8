/* The rules of gitignore(5): one set for each folder, over the sets of the folders above it. */
#ifndef PLEAT_ARCHIVER_FS_GIT_IGNORE_RULES_H
#define PLEAT_ARCHIVER_FS_GIT_IGNORE_RULES_H

#include "formats/base/arena.h"

typedef struct ignore_rules {
    const struct ignore_rule *first; /* a chain, from the rule that counts most; or NULL */
    bool ignores_case;               /* new rules are put in lower case, as the paths must be */
} ignore_rules;

/* Puts the rules of a file's text in front of the others. They are about what lies below the first
 * `prefix_length` bytes of a path. */
bool ignore_rules_add(ignore_rules *rules, const char *text, size_t prefix_length, arena *pool,
                      failure *why);

/* Whether the rules ignore this very path, whatever they say of the folders above it. */
bool ignore_rules_match(const ignore_rules *rules, const char *path, bool is_directory);

#endif
