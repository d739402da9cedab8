#include "archiver/names/prefix.h"

#include "archiver/names/paths.h"

enum { FOLDER_MODE = 0755 };

static bool check_limits(const entry *named, const char *subject, failure *why)
{
    if (named->name_length > MAX_NAME_LENGTH)
        return fail(why, FAILURE_REFUSED, "%s is longer than %d bytes", subject, MAX_NAME_LENGTH);
    return name_component_count(named) <= MAX_NESTING ||
           fail(why, FAILURE_REFUSED, "%s is nested more than %d folders deep", subject,
                MAX_NESTING);
}

/* A path to pack is on the disk, so its root and ".." can be dropped without doubt about what is
 * meant. In a prefix they ask for entries outside the destination, and are refused. */
static bool clean(const char *typed, char *path, failure *why)
{
    const entry named = entry_named(typed);
    size_t length;
    if (!check_limits(&named, "the prefix", why))
        return false;
    if (typed[0] == '-')
        return fail(why, FAILURE_REFUSED,
                    "the prefix '%s' looks like an option; if it is meant, write ./%s", typed,
                    typed);
    if (name_is_absolute(&named))
        return fail(why, FAILURE_REFUSED, "the prefix must be a relative path, not '%s'", typed);
    if (!name_to_path(&named, 0, path, &length, why))
        return fail(why, FAILURE_REFUSED, "the prefix must not have '..', as '%s' does", typed);
    return length > 0 || fail(why, FAILURE_REFUSED, "the prefix '%s' names no folder", typed);
}

bool prefix_parse(name_prefix *prefix, const char *typed, arena *pool, failure *why)
{
    *prefix = (name_prefix){0};
    if (typed == NULL)
        return true;
    char *path = arena_take(pool, strlen(typed) + 1, why);
    if (path == NULL || !clean(typed, path, why))
        return false;
    const entry named = entry_named(path);
    const size_t depth = name_component_count(&named);
    const char **folders = arena_take(pool, depth * sizeof *folders, why);
    for (size_t i = 0, length = 0; folders != NULL && i < depth; i++) {
        length += 1 + strcspn(path + length + 1, "/");
        folders[i] = arena_text(pool, path, length, why);
        if (folders[i] == NULL)
            return false;
    }
    *prefix = (name_prefix){path, folders, depth};
    return folders != NULL;
}

const char *prefix_apply(const name_prefix *prefix, const char *name, arena *pool, failure *why)
{
    if (prefix->path == NULL)
        return name;
    if (*name == '\0' || name_is_dot(name))
        return prefix->path;
    const char *joined = path_join(pool, prefix->path, strlen(prefix->path), name, why);
    if (joined == NULL)
        return NULL;
    const entry named = entry_named(joined);
    return check_limits(&named, "left out: with the prefix, its name", why) ? joined : NULL;
}

entry prefix_folder_entry(const char *name, int64_t mtime)
{
    entry folder = entry_named(name);
    folder.type = ENTRY_DIRECTORY;
    folder.mode = FOLDER_MODE;
    folder.mtime = mtime;
    folder.has_mode = folder.has_mtime = true;
    return folder;
}
