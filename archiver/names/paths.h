/* From paths as people type them to entry names, and from entry names to safe paths. */
#ifndef PLEAT_ARCHIVER_PATHS_H
#define PLEAT_ARCHIVER_PATHS_H

#include "formats/base/arena.h"
#include "formats/entry.h"

#include <stddef.h>

/* In place: drops the root, "." and what ".." cancels. Returns the new length, 0 for ".". */
size_t path_to_name(char *path);

/* Writes a relative path with no empty, "." or ".." component, less its first `strip` components,
 * to `path`, which has room for the name. It may come out empty. Refuses an unsafe name. */
bool name_to_path(const entry *named, uint64_t strip, char *path, size_t *length, failure *why);

/* As name_to_path() counts them for `strip`. */
size_t name_component_count(const entry *named);

/* How many bytes of the name its first `strip` components take up. */
size_t name_stripped_length(const entry *named, uint64_t strip);

/* What follows the last slash, or else all of it. */
const char *path_leaf(const char *path);
/* The length of the folder that a path lies in; 0 for the top. */
size_t path_parent_length(const char *path, size_t length);

/* Puts a slash between the first `length` bytes of `folder` and `leaf`, unless those bytes are none
 * or end in a slash. Returns NULL if memory runs out. */
char *path_join(arena *pool, const char *folder, size_t length, const char *leaf, failure *why);
/* Cuts the path in place at its last slash. Returns the folder, which is "." without a slash. */
const char *path_split(char *path, const char **leaf);
/* In place: puts the letters of ASCII in lower case, whatever the locale. Returns the path. */
char *path_fold_case(char *path);
/* Skips any "/" and "./" in front. */
const char *name_without_root(const char *name);

/* The name of the entry for the folder that was packed as ".", or that is the destination. */
static inline bool name_is_dot(const char *name)
{
    return name[0] == '.' && name[1] == '\0';
}

/* Whether name_to_path() drops a root or a drive. */
bool name_is_absolute(const entry *named);

/* The order of names in an archive: by bytes, with a slash after a directory's. */
int compare_names(const char *a, bool a_is_directory, const char *b, bool b_is_directory);

static inline int compare_entry_names(const entry *a, const entry *b)
{
    return compare_names(a->name, a->type == ENTRY_DIRECTORY, b->name, b->type == ENTRY_DIRECTORY);
}

#endif
