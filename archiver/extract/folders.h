/* Makes the folders of an extraction, and at its end gives them their modes and times. Only the
 * thread that admits entries may call it. */
#ifndef PLEAT_ARCHIVER_FOLDERS_H
#define PLEAT_ARCHIVER_FOLDERS_H

#include "archiver/extract/cursor.h"
#include "archiver/extract/left_out.h"
#include "archiver/extract/renamer.h"
#include "archiver/extract/restore.h"

/* Set `settings`, `restore` and a `root` of -1, and zero the rest. */
typedef struct folder_tree {
    const extract_settings *settings;
    restorer *restore;
    int root;
    cursor at;
    claims taken;
    renamer names;
    ARRAY(struct folder) folders; /* the root first, and each folder after the one that it is in */
    /* The entries of folders that were not chosen, in case one is made on the way to a file. */
    ARRAY(entry) unchosen;
    name_table unchosen_by_path;
    const char *obstacle; /* the path on the disk of a file that stood where a folder belongs */
    left_out skipped;
    arena pool;
    bool has_told_of_search;
} folder_tree;

/* Does nothing the second time. */
bool folders_open_root(folder_tree *tree, failure *why);

/* folders_add() and folders_prepare() take a path of the archive. */

/* Makes the entry's folder and those above it. An empty path stands for the root. */
bool folders_add(folder_tree *tree, const char *path, size_t length, const entry *described,
                 failure *why);
/* Makes the folders above a file, and returns the file's path on the disk, or NULL. `path` must
 * outlive the tree. */
const char *folders_prepare(folder_tree *tree, const char *path, size_t length,
                            bool *is_in_new_folder, failure *why);

/* Keeps the entry of a folder that the patterns do not take. */
bool folders_remember(folder_tree *tree, const entry *described, failure *why);

/* The folder that holds a path on the disk, as cursor_enter_parent() gives it. */
int folders_enter_parent(folder_tree *tree, const char *disk_path, const char **leaf, failure *why);

/* These two take the claim of a folder. */

/* Whether no entry has come for the inside of it. `is_new` is set if this run made it. */
bool folders_is_unused(const folder_tree *tree, claim taken, bool *is_new);
/* Frees its path, and sees to it that nothing there gets its mode or time. */
void folders_forget(folder_tree *tree, claim taken);

/* Removes the folders that this run made, if they are empty. */
void folders_remove(folder_tree *tree);
/* Comes last, since making a folder's content spoils its time and its mode may forbid that. */
void folders_finish(folder_tree *tree);
void folders_free(folder_tree *tree);

#endif
