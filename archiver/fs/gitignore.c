#include "archiver/fs/gitignore.h"

#include "archiver/fs/long_path.h"
#include "archiver/fs/open_file.h"
#include "archiver/fs/text_file.h"
#include "archiver/names/glob.h"
#include "archiver/names/paths.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

struct ignore_rule {
    const char *glob;
    size_t prefix_length;
    bool is_negated;
    bool needs_directory;
    bool is_anchored; /* it has a slash, so it is about the path and not the last name */
    const ignore_rule *next;
};

/* Without a carriage return, and without closing spaces that no backslash protects. */
static size_t trimmed_length(const char *line, size_t length)
{
    length -= length > 0 && line[length - 1] == '\r';
    size_t kept = 0;
    for (size_t at = 0; at < length; at++) {
        const bool is_space = line[at] == ' ';
        at += line[at] == '\\' && at + 1 < length;
        kept = is_space ? kept : at + 1;
    }
    return kept;
}

static bool add_rule(const ignore_rule **chain, const char *line, size_t length,
                     size_t prefix_length, arena *pool, failure *why)
{
    if (length == 0 || line[0] == '#')
        return true;
    ignore_rule rule = {.prefix_length = prefix_length, .next = *chain};
    rule.is_negated = line[0] == '!';
    line += rule.is_negated;
    length -= rule.is_negated;
    rule.needs_directory = length > 0 && line[length - 1] == '/';
    length -= rule.needs_directory;
    rule.is_anchored = memchr(line, '/', length) != NULL;
    const bool has_root = length > 0 && line[0] == '/';
    rule.glob = arena_text(pool, line + has_root, length - has_root, why);
    const ignore_rule *kept = arena_copy(pool, &rule, sizeof rule, why);
    if (rule.glob == NULL || kept == NULL)
        return false;
    *chain = kept;
    return true;
}

bool gitignore_load(const ignore_rule **chain, int folder, const char *file, size_t prefix_length,
                    arena *pool, failure *why)
{
    const int fd = open_found_file(folder, file, O_NOFOLLOW);
    struct stat status;
    if (fd < 0)
        return errno == ENOENT || errno == ENOTDIR || errno == ELOOP ||
               fail_errno(why, "cannot read %s", file);
    buffer text = {0};
    bool ok = (fstat(fd, &status) == 0 && !S_ISREG(status.st_mode)) || read_to_end(fd, &text, why);
    close(fd);
    const char *line = text.data != NULL ? (const char *)text.data : "";
    line += ok && strncmp(line, "\xEF\xBB\xBF", 3) == 0 ? 3 : 0;
    while (ok && *line != '\0') {
        const size_t length = strcspn(line, "\n");
        ok = add_rule(chain, line, trimmed_length(line, length), prefix_length, pool, why);
        line += length + (line[length] == '\n');
    }
    buffer_free(&text);
    return ok;
}

static bool real_path_of(int base, const char *path, char real[PATH_MAX])
{
    const int fd = long_open(base, path, O_PATH | O_DIRECTORY);
    char link[40];
    snprintf(link, sizeof link, "/proc/self/fd/%d", fd);
    const ssize_t length = fd >= 0 ? readlink(link, real, PATH_MAX - 2) : -1;
    if (fd >= 0)
        close(fd);
    if (length > 0)
        memcpy(real + length, "/", 2);
    return length > 0;
}

bool gitignore_load_ancestors(const ignore_rule **chain, int base, const char *path, buffer *prefix,
                              arena *pool, failure *why)
{
    char real[PATH_MAX];
    char file[PATH_MAX + 32];
    prefix->size = 0;
    size_t root = real_path_of(base, path, real) ? strlen(real) : 0;
    for (; root > 0; root--) {
        snprintf(file, sizeof file, "%.*s.git", (int)root, real);
        if (real[root - 1] == '/' && access(file, F_OK) == 0)
            break;
    }
    if (root == 0)
        return buffer_append_text(prefix, "", 0, why);

    snprintf(file, sizeof file, "%.*s.git/info/exclude", (int)root, real);
    bool ok = gitignore_load(chain, AT_FDCWD, file, 0, pool, why);
    for (size_t at = root; ok && real[at] != '\0'; at += strcspn(real + at, "/") + 1) {
        snprintf(file, sizeof file, "%.*s.gitignore", (int)at, real);
        ok = gitignore_load(chain, AT_FDCWD, file, at - root, pool, why);
    }
    return ok && buffer_append_text(prefix, real + root, strlen(real + root), why);
}

bool gitignore_ignores(const ignore_rule *chain, const char *path, bool is_directory)
{
    const char *last_name = path_leaf(path);
    if (strcmp(last_name, ".git") == 0)
        return true;
    for (const ignore_rule *rule = chain; rule != NULL; rule = rule->next) {
        if ((is_directory || !rule->needs_directory) &&
            glob_matches_path(rule->glob,
                              rule->is_anchored ? path + rule->prefix_length : last_name))
            return !rule->is_negated;
    }
    return false;
}
