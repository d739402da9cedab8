/* The names and exclusions of a command line, with those in the lists that it points to. */
#include "archiver/cli/folders.h"
#include "archiver/cli/list_lines.h"
#include "archiver/fs/disk_file.h"
#include "archiver/names/paths.h"
#include "formats/base/utf8.h"

#include <sys/stat.h>

/* The part of an absolute path from the slash after `base` on, or NULL. */
static const char *part_below(char *path, const struct stat *base)
{
    for (char *slash = path; (slash = strchr(slash + 1, '/')) != NULL;) {
        struct stat status;
        *slash = '\0';
        const bool exists = stat(path, &status) == 0;
        *slash = '/';
        if (exists && is_same_inode(&status, base))
            return slash;
    }
    return NULL;
}

/* Exclusions are matched against names, but people type them as paths: "../x/y", or "$PWD/y". */
static bool add_exclusion_as_name(session *work, const char *glob, const char *folder, failure *why)
{
    if (glob[0] != '/' && strncmp(glob, "../", 3) != 0)
        return true;
    char *copy = arena_text(&work->pool, glob, strlen(glob), why);
    if (copy == NULL)
        return false;
    struct stat base;
    const char *anchored = copy;
    if (glob[0] == '/') {
        anchored = stat(folder, &base) == 0 ? part_below(copy, &base) : NULL;
    } else {
        memmove(copy + 1, copy, path_to_name(copy) + 1);
        copy[0] = '/';
    }
    return anchored == NULL || text_list_add(&work->excluded.globs, anchored, why);
}

static bool add_exclusions_as_names(session *work, failure *why)
{
    const size_t count = work->excluded.globs.count;
    for (size_t name = 0; name == 0 || name < work->folders.count; name++) {
        const char *folder =
            work->folders.count > 0 ? work->folders.items[name] : folder_at_start(work->given);
        const bool is_new = name == 0 || folder != work->folders.items[name - 1];
        for (size_t i = 0; is_new && i < count; i++) {
            if (!add_exclusion_as_name(work, work->excluded.globs.items[i], folder, why))
                return false;
        }
    }
    return true;
}

typedef struct position {
    const char *folder;
    size_t operands_to_skip;
    size_t names_before_folder;
    bool follows_exclusion;
} position;

static bool read_argument(session *work, size_t index, position *at, failure *why)
{
    const argument next = work->given->sequence.items[index];
    const bool follows_exclusion = at->follows_exclusion;
    at->follows_exclusion = next.id == OPTION_EXCLUDE;
    switch (next.id) {
    case OPTION_DIRECTORY:
        at->folder = folder_after(work->given, index, at->folder, &work->pool, why);
        at->names_before_folder = work->names.count;
        return at->folder != NULL;
    case OPTION_EXCLUDE:
        return text_list_add(&work->excluded.globs, next.text, why);
    case OPTION_EXCLUDE_FROM:
        return read_listed_exclusions(work, next.text, why);
    case OPTION_FILES_FROM:
        return read_listed_names(work, next.text, at->folder, why);
    case OPTION_NONE:
        if (at->operands_to_skip > 0) {
            at->operands_to_skip--;
            return true;
        }
        at->follows_exclusion = follows_exclusion;
        return text_list_add(&work->names, next.text, why) &&
               (!follows_exclusion || text_list_add(&work->after_exclusions, next.text, why));
    default:
        return true;
    }
}

static bool check_encoding(const char *encoding, failure *why)
{
    iconv_t converter = NULL;
    if (encoding == NULL)
        return true;
    return utf8_converter_open(&converter, encoding, why) && iconv_close(converter) == 0;
}

bool session_read_names(session *work, size_t first, failure *why)
{
    const arguments *given = work->given;
    position at = {.folder = folder_at_start(given), .operands_to_skip = first};
    work->excluded.mac_metadata = has_option(given, OPTION_NO_MAC_METADATA);
    if (!check_encoding(option_text(given, OPTION_ENCODING), why))
        return false;
    for (size_t i = 0; i < given->sequence.count; i++) {
        if (!read_argument(work, i, &at, why))
            return false;
        while (work->folders.count < work->names.count) {
            if (!text_list_add(&work->folders, at.folder, why))
                return false;
        }
    }
    work->last_folder = at.folder;
    if (given->values[OPTION_DIRECTORY].count > 1 && work->names.count > 0 &&
        at.names_before_folder == work->names.count)
        return fail(why, FAILURE_REFUSED,
                    "of several -C, each applies to the names after it, and none follows -C %s",
                    option_text(given, OPTION_DIRECTORY));
    /* No names would mean every entry, which is not what an empty list says. */
    if (work->names.count == 0 && has_option(given, OPTION_FILES_FROM))
        return fail(why, FAILURE_REFUSED, "%s lists no names",
                    option_text(given, OPTION_FILES_FROM));
    return add_exclusions_as_names(work, why);
}
