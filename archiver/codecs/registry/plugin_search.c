#include "archiver/codecs/registry/plugin_search.h"

#include "archiver/codecs/registry/locations.h"
#include "formats/base/buffer.h"

#include <dirent.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

bool plugin_reject(rejected_plugin **list, arena *pool, rejected_plugin rejection, failure *why)
{
    rejection.file = arena_text(pool, rejection.file, strlen(rejection.file), why);
    rejection.reason = arena_text(pool, rejection.reason, strlen(rejection.reason), why);
    while (*list != NULL)
        list = &(*list)->next;
    return rejection.file != NULL && rejection.reason != NULL &&
           (*list = arena_copy(pool, &rejection, sizeof rejection, why)) != NULL;
}

static bool reject(const plugin_search *search, const char *folder, const char *reason,
                   failure *why)
{
    return plugin_reject(search->rejected, search->pool,
                         (rejected_plugin){.file = folder, .reason = reason}, why);
}

bool path_is_world_writable(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 && (status.st_mode & S_IWOTH) != 0;
}

static int is_plugin_name(const struct dirent *file)
{
    const size_t length = strlen(file->d_name);
    return file->d_name[0] != '.' && length > 3 && strcmp(file->d_name + length - 3, ".so") == 0;
}

static bool list_folder(const plugin_search *search, const char *folder, failure *why)
{
    if (path_is_world_writable(folder))
        return reject(search, folder, "refused: the folder is world-writable (chmod o-w it)", why);
    struct dirent **found;
    const int count = scandir(folder, &found, is_plugin_name, alphasort);
    if (count < 0)
        return errno == ENOMEM ? fail_memory(why) : reject(search, folder, strerror(errno), why);
    bool ok = true;
    for (int i = 0; i < count; i++) {
        char path[PATH_MAX + NAME_MAX + 2];
        snprintf(path, sizeof path, "%s/%s", folder, found[i]->d_name);
        ok = ok && text_list_add_copy(search->files, search->pool, path, strlen(path), why);
        free(found[i]);
    }
    free(found);
    return ok;
}

/* An empty part of the path does not mean the working directory, as it would in PATH. */
static bool list_path(const plugin_search *search, const char *path, failure *why)
{
    while (path != NULL && *path != '\0') {
        const size_t length = strcspn(path, ":");
        char folder[PATH_MAX];
        snprintf(folder, sizeof folder, "%.*s", (int)length, path);
        if (length > 0 && !list_folder(search, folder, why))
            return false;
        path += length + (path[length] == ':');
    }
    return true;
}

/* Nobody has named this folder, so it may well be absent. And where sudo has kept HOME, root must
 * not run what the user could have put there. */
static bool list_user_folder(const plugin_search *search, failure *why)
{
    char folder[PATH_MAX];
    struct stat status;
    if (!locate_user_plugins(folder) || stat(folder, &status) != 0)
        return true;
    if (status.st_uid != geteuid() && status.st_uid != 0)
        return reject(search, folder, "refused: the folder belongs to another user", why);
    return list_folder(search, folder, why);
}

bool plugin_search_run(const plugin_search *search, text_list folders, failure *why)
{
    for (size_t i = 0; i < folders.count; i++) {
        if (!list_folder(search, folders.items[i], why))
            return false;
    }
    char own[PATH_MAX];
    locate_plugins(own);
    return list_path(search, getenv("PLEAT_PLUGIN_PATH"), why) && list_user_folder(search, why) &&
           list_folder(search, own, why);
}

static bool is_in_own_folder(const char *path, const char *name)
{
    char folder[PATH_MAX];
    char own_path[PATH_MAX + NAME_MAX + 2];
    locate_plugins(folder);
    snprintf(own_path, sizeof own_path, "%s/%s", folder, name);
    struct stat own;
    struct stat given;
    return stat(own_path, &own) == 0 && stat(path, &given) == 0 && own.st_dev == given.st_dev &&
           own.st_ino == given.st_ino;
}

bool plugin_is_bundled(const char *path)
{
    static const char *const names[] = {
        "bwt.so", "bzip2.so", "deflate.so", "filters.so", "legacy.so", "lz78.so", "lzfg.so",
        "lzw.so", "ppm.so",   "ppmd.so",    "repair.so",  "xz.so",     "zstd.so"};
    const char *slash = strrchr(path, '/');
    for (size_t i = 0; slash != NULL && i < COUNT_OF(names); i++) {
        if (strcmp(slash + 1, names[i]) == 0)
            return is_in_own_folder(path, names[i]);
    }
    return false;
}
