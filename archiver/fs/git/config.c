#include "archiver/fs/git/config.h"

#include "archiver/fs/git/config_syntax.h"
#include "archiver/fs/git/files.h"
#include "archiver/names/glob.h"
#include "archiver/names/paths.h"

#include <errno.h>
#include <fcntl.h>
#include <pwd.h>
#include <stdlib.h>
#include <strings.h>
#include <unistd.h>

/* Bounds the work, also where files include each other. */
enum { MAX_FILES = 100 };

typedef struct config_reader {
    git_config config;
    git_dirs dirs;
    unsigned files_read;
    arena *pool;
    report *log;
} config_reader;

typedef struct config_file {
    int folder; /* that a relative path starts from */
    const char *path;
} config_file;

static bool read_file(config_reader *self, config_file file, failure *why);

static const char *after(const char *text, const char *start)
{
    return strncmp(text, start, strlen(start)) == 0 ? text + strlen(start) : NULL;
}

static bool is_true(const char *value)
{
    return value != NULL && (strcasecmp(value, "true") == 0 || strcasecmp(value, "yes") == 0 ||
                             strcasecmp(value, "on") == 0 || strtol(value, NULL, 0) != 0);
}

static const char *home_of(const char *user)
{
    if (*user == '\0')
        return getenv("HOME");
    const struct passwd *account = getpwnam(user);
    return account != NULL ? account->pw_dir : NULL;
}

/* Replaces "~" or "~user" at the start. The path comes out empty if there is no such home. */
static const char *expand_home(config_reader *self, const char *path, failure *why)
{
    if (path[0] != '~')
        return arena_text(self->pool, path, strlen(path), why);
    const size_t length = strcspn(path, "/");
    const char *user = arena_text(self->pool, path + 1, length - 1, why);
    if (user == NULL)
        return NULL;
    const char *home = home_of(user);
    const char *rest = path + length + (path[length] == '/');
    return home != NULL ? path_join(self->pool, home, strlen(home), rest, why) : "";
}

static const char *in_config_home(config_reader *self, const char *name, failure *why)
{
    const char *folder = getenv("XDG_CONFIG_HOME");
    if (folder == NULL || *folder == '\0')
        folder = expand_home(self, "~/.config", why);
    return folder == NULL || *folder == '\0'
               ? folder
               : path_join(self->pool, folder, strlen(folder), name, why);
}

/* A path that stands in `file`, where a relative one starts from that file's folder. */
static const char *resolve(config_reader *self, config_file file, const char *path, failure *why)
{
    if (path[0] == '~' || path[0] == '/')
        return expand_home(self, path, why);
    return path_join(self->pool, file.path, (size_t)(path_leaf(file.path) - file.path), path, why);
}

/* git-config(1), "Conditional includes": whether the repository is where the pattern says. */
static bool match_git_dir(config_reader *self, config_file file, const char *pattern,
                          bool ignores_case, bool *matches, failure *why)
{
    char real[PATH_MAX];
    const char *relative = after(pattern, "./");
    const char *start = relative != NULL || pattern[0] == '~' || pattern[0] == '/'
                            ? resolve(self, file, relative != NULL ? relative : pattern, why)
                            : path_join(self->pool, "**", 2, pattern, why);
    if (start == NULL || !git_real_path(self->dirs.own, real, why))
        return false;
    real[strlen(real) - 1] = '\0';
    char *glob = *path_leaf(start) == '\0' ? path_join(self->pool, start, strlen(start), "**", why)
                                           : arena_text(self->pool, start, strlen(start), why);
    if (glob == NULL)
        return false;
    *matches = ignores_case ? glob_matches_path(path_fold_case(glob), path_fold_case(real))
                            : glob_matches_path(glob, real);
    return true;
}

/* Other conditions depend on branches and remotes. They mostly guard settings such as a user's
 * address, so the user hears of one only where it would matter. */
static bool pass_over(config_reader *self, config_file included, const char *condition,
                      failure *why)
{
    const git_config before = self->config;
    if (!read_file(self, included, why))
        return false;
    if (strcmp(self->config.excludes_file, before.excludes_file) != 0 ||
        self->config.ignores_case != before.ignores_case)
        report_warning(self->log,
                       "%s is not obeyed: git includes it if '%s' holds, which pleat cannot tell",
                       included.path, condition);
    self->config = before;
    return true;
}

/* `condition` is NULL if there is none. */
static bool include(config_reader *self, config_file file, const char *condition, const char *path,
                    failure *why)
{
    const config_file included = {file.folder, resolve(self, file, path, why)};
    if (included.path == NULL)
        return false;
    if (condition == NULL)
        return read_file(self, included, why);
    const char *caseless = after(condition, "gitdir/i:");
    const char *pattern = caseless != NULL ? caseless : after(condition, "gitdir:");
    if (pattern == NULL)
        return pass_over(self, included, condition, why);
    bool matches;
    return match_git_dir(self, file, pattern, caseless != NULL, &matches, why) &&
           (!matches || read_file(self, included, why));
}

static bool apply(config_reader *self, config_file file, const char *name, const char *value,
                  failure *why)
{
    git_config *config = &self->config;
    if (strcmp(name, "core.excludesfile") == 0)
        return (config->excludes_file = expand_home(self, value, why)) != NULL;
    if (strcmp(name, "extensions.objectformat") == 0)
        return (config->object_format = arena_text(self->pool, value, strlen(value), why)) != NULL;
    if (strcmp(name, "core.ignorecase") == 0)
        config->ignores_case = is_true(value);
    if (strcmp(name, "extensions.worktreeconfig") == 0)
        config->has_worktree_config = is_true(value);
    if (strcmp(name, "include.path") == 0)
        return include(self, file, NULL, value, why);
    const char *rest = after(name, "includeif.");
    const char *key = rest != NULL ? strrchr(rest, '.') : NULL;
    if (key == NULL || strcmp(key, ".path") != 0)
        return true;
    const char *condition = arena_text(self->pool, rest, (size_t)(key - rest), why);
    return condition != NULL && include(self, file, condition, value, why);
}

static size_t line_number(const char *text, const char *place)
{
    size_t number = 1;
    for (; text < place; text++)
        number += *text == '\n';
    return number;
}

static bool read_file(config_reader *self, config_file file, failure *why)
{
    if (++self->files_read > MAX_FILES)
        return fail(why, FAILURE_REFUSED, "it includes more than %d files", MAX_FILES);
    buffer content = {0};
    bool ok = git_file_read(file.folder, file.path, 0, &content, why);
    config_parser parser = {.rest = git_file_text(&content)};
    for (bool is_at_end = false; ok && !is_at_end;) {
        ok = config_parser_next(&parser, &is_at_end, why);
        if (!ok)
            failure_reword(why, "%s, line %zu: %s", file.path,
                           line_number(git_file_text(&content), parser.rest), why->text);
        else if (!is_at_end)
            ok = apply(self, file, (const char *)parser.name.data, (const char *)parser.value.data,
                       why);
    }
    config_parser_free(&parser);
    buffer_free(&content);
    return ok;
}

/* Like git, this passes over a file that is closed to the user, as after `su`. A NULL path stands
 * for a failure to make it. */
static bool read_outer_file(config_reader *self, const char *path, failure *why)
{
    return path != NULL && ((access(path, R_OK) != 0 && errno == EACCES) ||
                            read_file(self, (config_file){AT_FDCWD, path}, why));
}

/* git-config(1), "FILES" and "ENVIRONMENT". */
static bool read_outer_files(config_reader *self, failure *why)
{
    const char *system = getenv("GIT_CONFIG_SYSTEM");
    const char *global = getenv("GIT_CONFIG_GLOBAL");
    if (!is_true(getenv("GIT_CONFIG_NOSYSTEM")) &&
        !read_outer_file(self, system != NULL ? system : "/etc/gitconfig", why))
        return false;
    if (global != NULL)
        return read_outer_file(self, global, why);
    return read_outer_file(self, in_config_home(self, "git/config", why), why) &&
           read_outer_file(self, expand_home(self, "~/.gitconfig", why), why);
}

bool git_config_read(git_config *config, git_dirs dirs, arena *pool, report *log, failure *why)
{
    config_reader self = {.config.object_format = "sha1", .dirs = dirs, .pool = pool, .log = log};
    self.config.excludes_file = in_config_home(&self, "git/ignore", why);
    const bool ok = self.config.excludes_file != NULL && read_outer_files(&self, why) &&
                    read_file(&self, (config_file){dirs.common, "config"}, why) &&
                    (!self.config.has_worktree_config ||
                     read_file(&self, (config_file){dirs.own, "config.worktree"}, why));
    if (!ok)
        failure_prefix(why, "git's configuration");
    *config = self.config;
    return ok;
}
