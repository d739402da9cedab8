/* The folder that all new entries are put under. */
#ifndef PLEAT_ARCHIVER_NAMES_PREFIX_H
#define PLEAT_ARCHIVER_NAMES_PREFIX_H

#include "formats/entry.h"

/* A zeroed one is no prefix, and leaves names as they are. */
typedef struct name_prefix {
    const char *path;           /* without a closing slash */
    const char *const *folders; /* for "a/b", they are "a" and "a/b" */
    size_t depth;               /* how many folders */
} name_prefix;

/* Cleans what the user typed, which may be NULL, and puts the result in `pool`. */
bool prefix_parse(name_prefix *prefix, const char *typed, arena *pool, failure *why);

/* A clean name below the prefix, where "" and "." stand for the prefix itself. Returns NULL if
 * memory runs out, or with FAILURE_REFUSED if the result is too long or too deep. */
const char *prefix_apply(const name_prefix *prefix, const char *name, arena *pool, failure *why);

/* The entry for one of the prefix's folders, where there is no folder on the disk or in a source to
 * describe. It has no owner. */
entry prefix_folder_entry(const char *name, int64_t mtime);

#endif
