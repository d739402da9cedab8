#include "archiver/extract/type_change.h"

#include "archiver/fs/long_path.h"

#include <errno.h>
#include <fcntl.h>
#include <unistd.h>

bool gives_way(const extract_settings *settings, int base, const char *path)
{
    struct stat own;
    struct stat target;
    if (settings->existing != EXISTING_REPLACE ||
        long_stat(base, path, &own, AT_SYMLINK_NOFOLLOW) != 0)
        return false;
    return S_ISDIR(own.st_mode)
               ? is_empty_folder(base, path)
               : long_stat(base, path, &target, 0) != 0 || !S_ISDIR(target.st_mode);
}

bool changes_type(const claims *taken, const entry *described, const char *path, size_t length)
{
    const claim_kind earlier =
        described->supersedes ? claims_find(taken, path, length).kind : CLAIM_NONE;
    return earlier != CLAIM_NONE &&
           (earlier == CLAIM_FOLDER) != (described->type == ENTRY_DIRECTORY);
}

static bool remove_own(folder_tree *tree, const char *disk_path, const entry *newer, failure *why)
{
    const int flags = newer->type == ENTRY_DIRECTORY ? 0 : AT_REMOVEDIR;
    report_event(tree->settings->log, ENTRY_WILL_REPLACE, newer);
    const char *leaf;
    const int parent = folders_enter_parent(tree, disk_path, &leaf, why);
    return parent >= 0 && (unlinkat(parent, leaf, flags) == 0 || errno == ENOENT ||
                           fail_errno(why, "cannot replace the earlier entry of this name"));
}

/* If the earlier entry has failed, what stands at the path is not its file. */
static bool drop_file(folder_tree *tree, const entry *described, const char *path, size_t length,
                      failure *why)
{
    const char *disk_path = renamer_recall(&tree->names, path, length);
    struct stat status;
    if (claims_hold_entry(&tree->taken, path, length, described,
                          components_to_strip(tree->settings, described))) {
        if (!remove_own(tree, disk_path, described, why))
            return false;
    } else if (long_stat(tree->root, disk_path, &status, AT_SYMLINK_NOFOLLOW) == 0) {
        return true;
    }
    claims_release(&tree->taken, path, length);
    return true;
}

/* A folder from before the run is only forgotten. It goes once the file is whole, as any other. */
static bool drop_folder(folder_tree *tree, const entry *described, const char *path, size_t length,
                        failure *why)
{
    const char *disk_path = renamer_recall(&tree->names, path, length);
    const claim taken = claims_find(&tree->taken, path, length);
    bool is_new;
    if (!folders_is_unused(tree, taken, &is_new) ||
        (!is_new && !gives_way(tree->settings, tree->root, disk_path)))
        return true;
    if (is_new && !remove_own(tree, disk_path, described, why))
        return false;
    folders_forget(tree, taken);
    return true;
}

bool drop_older_version(folder_tree *tree, const entry *described, const char *path, size_t length,
                        failure *why)
{
    return described->type == ENTRY_DIRECTORY ? drop_file(tree, described, path, length, why)
                                              : drop_folder(tree, described, path, length, why);
}
