/* The names of an archive's parts in a folder, and the step in which a new set takes them over.
 *
 * No call renames several files at once. So the old set is first moved aside, and then the new one
 * is put in place. The part that a reader begins with goes first and comes last, a failure takes
 * all back, and signals wait. Even a power cut leaves no parts of two sets side by side. */
#ifndef PLEAT_ARCHIVER_FS_PART_SET_H
#define PLEAT_ARCHIVER_FS_PART_SET_H

#include "archiver/fs/part_files.h"

#include <sys/stat.h>

typedef struct old_part {
    char name[NAME_MAX + 1];
    struct stat status;
    temporary_name aside;
} old_part;

typedef struct part_set {
    int folder;
    volume_series series; /* of names within the folder */
    /* The archive's name if it is in one piece, which the set replaces; or "". */
    const char *whole;
    bool ends_with_whole; /* the last part has that name, as in ZIP */
    size_t mended_count;  /* for a repair: how many parts it has read; else 0 */
    ARRAY(old_part) old;  /* the files that have any of those names */
} part_set;

/* Fills in `old` with the files whose names a set of `new_count` parts needs. Except in a
 * repair, it also has those that a reader would take for further parts, and what looks like the
 * rest of an older set. A lone file such as "game.z64" does not. */
bool part_set_find_old(part_set *self, size_t new_count, failure *why);
/* Fails, and names one, if there are old parts. */
bool part_set_check_free(const part_set *self, failure *why);
/* The name of one of `count` new parts. `index` counts from 0. */
void part_set_name(const part_set *self, size_t index, size_t count, char name[PATH_MAX]);
/* The parts must be closed, and on the disk. Unless it `may_replace`, it fails on old ones. */
bool part_set_place(part_set *self, const part_files *parts, bool may_replace, failure *why);
/* Sets `left` only if one cannot be removed. */
void part_set_remove_old(const part_set *self, failure *left);
void part_set_free(part_set *self);

#endif
