#include "archiver/fs/git/repository.h"

#include "archiver/fs/git/files.h"
#include "archiver/fs/long_path.h"

#include <errno.h>
#include <fcntl.h>
#include <unistd.h>

static int open_folder(int base, const char *path)
{
    return long_open(base, path, O_PATH | O_DIRECTORY);
}

/* Opens the folder whose path stands in a file, behind `label`. Returns -1 for a failure. */
static int follow_file(int folder, const char *name, const char *label, failure *why)
{
    buffer content = {0};
    int fd = -1;
    if (git_file_read(folder, name, 0, &content, why) &&
        ((content.data != NULL && span_has_at(span_of_buffer(&content), 0, label)) ||
         fail(why, FAILURE_DAMAGED, "the file %s names no repository", name))) {
        char *path = (char *)content.data + strlen(label);
        path[strcspn(path, "\r\n")] = '\0';
        fd = open_folder(folder, path);
        if (fd < 0)
            failure_set_errno(why, "the file %s leads to %s", name, path);
    }
    buffer_free(&content);
    return fd;
}

/* gitrepository-layout(5): in a submodule or a linked work tree, .git is a file that leads on. */
static bool open_dirs(git_dirs *dirs, int top, failure *why)
{
    dirs->own = open_folder(top, ".git");
    if (dirs->own < 0)
        dirs->own = follow_file(top, ".git", "gitdir: ", why);
    if (dirs->own < 0)
        return false;
    dirs->common = faccessat(dirs->own, "commondir", F_OK, 0) == 0
                       ? follow_file(dirs->own, "commondir", "", why)
                       : dirs->own;
    return dirs->common >= 0;
}

static void close_dirs(git_dirs dirs)
{
    if (dirs.common >= 0 && dirs.common != dirs.own)
        close(dirs.common);
    if (dirs.own >= 0)
        close(dirs.own);
}

static bool add_rules(ignore_rules *rules, int folder, const char *path, arena *pool, failure *why)
{
    buffer content = {0};
    const bool ok = git_file_read(folder, path, 0, &content, why) &&
                    ignore_rules_add(rules, git_file_text(&content), 0, pool, why);
    buffer_free(&content);
    return ok;
}

/* The user's file may lie in a home that is closed, as after `su`. git warns and goes on. */
static bool add_user_rules(const git_repositories *all, git_repository *self, int top,
                           const char *path, failure *why)
{
    if (add_rules(&self->rules, top, path, all->pool, why))
        return true;
    if (why->kind == FAILURE_NO_MEMORY)
        return false;
    report_warning(all->log, "your own ignore rules are not obeyed: %s", why->text);
    return true;
}

static bool report_unread_index(const git_repositories *all, const git_repository *self,
                                failure *why)
{
    if (why->kind == FAILURE_NO_MEMORY)
        return false;
    failure_prefix(why, "tracked files that a rule ignores are left out, for lack of git's index");
    report_problem(all->log, self->path, why);
    return true;
}

static bool load(const git_repositories *all, git_repository *self, int top, failure *why)
{
    git_dirs dirs = {-1, -1};
    git_config config;
    self->is_lost = !open_dirs(&dirs, top, why);
    bool ok = self->is_lost ? report_unread_index(all, self, why)
                            : git_config_read(&config, dirs, all->pool, all->log, why);
    if (ok && !self->is_lost) {
        self->rules.ignores_case = config.ignores_case;
        ok = add_user_rules(all, self, top, config.excludes_file, why) &&
             add_rules(&self->rules, dirs.common, "info/exclude", all->pool, why) &&
             (git_index_read(&self->index, dirs.own, &config, all->pool, why) ||
              report_unread_index(all, self, why));
    }
    close_dirs(dirs);
    return ok;
}

/* A folder .git without a HEAD is no repository to git. One that is closed to the user may be. */
static bool has_repository(int top)
{
    struct stat status;
    if (fstatat(top, ".git", &status, 0) != 0)
        return false;
    return S_ISREG(status.st_mode) ||
           (S_ISDIR(status.st_mode) &&
            (fstatat(top, ".git/HEAD", &status, AT_SYMLINK_NOFOLLOW) == 0 || errno == EACCES));
}

bool git_repository_open(const git_repositories *all, int top, const char *path,
                         git_repository **found, failure *why)
{
    struct stat status;
    *found = NULL;
    if (!has_repository(top))
        return true;
    if (fstat(top, &status) != 0)
        return fail_errno(why, "cannot read the folder");
    for (*found = *all->opened; *found != NULL; *found = (*found)->next) {
        if ((*found)->device == status.st_dev && (*found)->inode == status.st_ino)
            return true;
    }
    git_repository added = {.path = arena_text(all->pool, path, strlen(path), why),
                            .device = status.st_dev,
                            .inode = status.st_ino,
                            .next = *all->opened};
    if (added.path == NULL || !load(all, &added, top, why))
        return false;
    *found = *all->opened = arena_copy(all->pool, &added, sizeof added, why);
    return *found != NULL;
}
