#include "archiver/fs/git/work_tree.h"

#include "archiver/fs/git/files.h"
#include "archiver/fs/long_path.h"
#include "archiver/names/paths.h"

#include <fcntl.h>
#include <unistd.h>

#define RULES_NAME ".gitignore"

static const git_index *index_of(const git_folder *folder)
{
    static const git_index empty;
    return folder->repository != NULL ? &folder->repository->index : &empty;
}

/* The path of `leaf` as the index and the rules spell it, until the next call; or NULL. */
static const char *spell_path(git_walk *walk, const git_folder *folder, const char *leaf,
                              const char *ending, failure *why)
{
    walk->path.size = 0;
    if (!buffer_append_text(&walk->path, folder->path, strlen(folder->path), why) ||
        !buffer_append_text(&walk->path, leaf, strlen(leaf), why) ||
        !buffer_append_text(&walk->path, ending, strlen(ending), why))
        return NULL;
    char *path = (char *)walk->path.data;
    return folder->rules.ignores_case ? path_fold_case(path) : path;
}

static git_folder top_of(git_repository *repository)
{
    return (git_folder){.repository = repository, .path = "", .rules = repository->rules};
}

/* A tracked symbolic link is entered where links are followed. No rule can ignore it. */
static bool step_down(git_walk *walk, git_folder *folder, const char *leaf, failure *why)
{
    const char *path = spell_path(walk, folder, leaf, "", why);
    if (path == NULL)
        return false;
    const index_entry *tracked = git_index_find(index_of(folder), path);
    folder->is_submodule = tracked != NULL && tracked->is_submodule;
    folder->is_ignored = !folder->is_submodule && !(tracked != NULL && tracked->is_symlink) &&
                         (folder->is_ignored || ignore_rules_match(&folder->rules, path, true));
    folder->path = path_join(walk->repositories.pool, path, strlen(path), "", why);
    if (folder->path == NULL)
        return false;
    folder->is_partly_known |= git_index_find(index_of(folder), folder->path) != NULL;
    return true;
}

bool git_folder_enter(git_walk *walk, git_folder *folder, int fd, const char *path, failure *why)
{
    git_repository *nested = NULL;
    if (!step_down(walk, folder, path_leaf(path), why))
        return false;
    /* git looks for no other repository in a folder whose files it tracks. */
    if (!git_index_has_below(index_of(folder), folder->path) &&
        !git_repository_open(&walk->repositories, fd, path, &nested, why))
        return false;
    if (nested != NULL && !nested->is_lost) {
        const bool is_submodule = folder->is_submodule;
        *folder = top_of(nested);
        folder->is_submodule = is_submodule;
    }
    return true;
}

bool git_folder_read_rules(git_walk *walk, git_folder *folder, int fd, failure *why)
{
    buffer content = {0};
    const char *path = spell_path(walk, folder, RULES_NAME, "", why);
    const bool ok = path != NULL && git_file_read(fd, RULES_NAME, O_NOFOLLOW, &content, why) &&
                    ignore_rules_add(&folder->rules, git_file_text(&content), strlen(folder->path),
                                     walk->repositories.pool, why);
    if (ok && content.data == NULL) {
        const index_entry *tracked = git_index_find(index_of(folder), path);
        folder->is_partly_known |= tracked != NULL && tracked->skips_worktree;
    }
    buffer_free(&content);
    return ok;
}

/* Opens the folder whose path is the first `length` bytes of `real`, less their closing slash. */
static int open_ancestor(const char *real, size_t length, char path[PATH_MAX], failure *why)
{
    *(char *)mempcpy(path, real, length - (length > 1)) = '\0';
    const int fd = long_open(AT_FDCWD, path, O_PATH | O_DIRECTORY);
    if (fd < 0)
        failure_set_errno(why, "cannot enter %s", path);
    return fd;
}

/* Finds the nearest repository, and the length of its top's path. A folder on the way that is
 * closed to the user ends the search. */
static bool find_top(git_walk *walk, const char *real, git_repository **found, size_t *length,
                     failure *why)
{
    char path[PATH_MAX];
    for (*length = strlen(real); *length > 0; --*length) {
        if (real[*length - 1] != '/')
            continue;
        const int fd = open_ancestor(real, *length, path, why);
        if (fd < 0)
            break;
        const bool ok = git_repository_open(&walk->repositories, fd, path, found, why);
        close(fd);
        if (!ok || *found != NULL)
            return ok;
    }
    return true;
}

/* Goes from the top, whose path has `length` bytes, down to the folder `real`. */
static bool descend_to(git_walk *walk, git_folder *folder, const char *real, size_t length,
                       failure *why)
{
    char path[PATH_MAX];
    for (size_t at = length;; at += strcspn(real + at, "/") + 1) {
        const bool is_last = real[at] == '\0';
        const int fd = open_ancestor(real, at, path, why);
        if (fd < 0)
            return false;
        const bool ok = (at == length || step_down(walk, folder, path_leaf(path), why)) &&
                        (is_last || git_folder_read_rules(walk, folder, fd, why));
        close(fd);
        if (!ok || is_last)
            return ok;
    }
}

bool git_folder_find(git_walk *walk, git_folder *folder, int base, const char *path, failure *why)
{
    *folder = (git_folder){.path = ""};
    char real[PATH_MAX];
    const int fd = long_open(base, path, O_PATH | O_DIRECTORY);
    if (fd < 0)
        return fail_errno(why, "cannot enter it");
    const bool has_real_path = git_real_path(fd, real, why);
    close(fd);
    if (!has_real_path) {
        failure_prefix(why, "git's index is not looked for");
        report_problem(walk->repositories.log, path, why);
        return true;
    }
    git_repository *repository = NULL;
    size_t top_length;
    if (!find_top(walk, real, &repository, &top_length, why))
        return false;
    if (repository == NULL)
        return true;
    *folder = top_of(repository);
    if (!descend_to(walk, folder, real, top_length, why))
        return false;
    /* Whoever names an ignored folder of which git would list nothing wants its files. */
    folder->is_ignored &= git_index_has_below(index_of(folder), folder->path);
    return true;
}

static void warn_of_sparse_checkout(const git_walk *walk, git_repository *repository,
                                    const char *path)
{
    if (!repository->has_sparse_warning)
        report_warning(walk->repositories.log,
                       "%s: the sparse checkout hides whether git tracks or ignores %s and its "
                       "like, so the rules on the disk decide",
                       repository->path, path);
    repository->has_sparse_warning = true;
}

bool git_folder_lists(git_walk *walk, const git_folder *folder, const char *leaf, mode_t type,
                      bool *is_listed, failure *why)
{
    const char *path = spell_path(walk, folder, leaf, "", why);
    *is_listed = false;
    if (path == NULL || strcmp(path_leaf(path), ".git") == 0)
        return path != NULL;
    *is_listed = git_index_find(index_of(folder), path) != NULL;
    if (*is_listed || S_ISFIFO(type) || S_ISSOCK(type) || S_ISCHR(type) || S_ISBLK(type))
        return true;
    *is_listed = !folder->is_ignored && !ignore_rules_match(&folder->rules, path, S_ISDIR(type));
    if (S_ISDIR(type) && !*is_listed) {
        path = spell_path(walk, folder, leaf, "/", why);
        if (path == NULL)
            return false;
        *is_listed = git_index_has_below(index_of(folder), path);
    }
    if (folder->is_partly_known && !(S_ISDIR(type) && *is_listed))
        warn_of_sparse_checkout(walk, folder->repository, path);
    return true;
}

void git_walk_free(git_walk *walk)
{
    buffer_free(&walk->path);
}
