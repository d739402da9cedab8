#include "archiver/codecs/registry/plugin_search.h"

#include "archiver/codecs/registry/locations.h"

#include <dirent.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define OWN_FOLDER "plugins"

rejected_plugin *plugin_reject(registry *codecs, const char *file, const char *reason, failure *why)
{
    const rejected_plugin rejection = {.file = arena_text(&codecs->pool, file, strlen(file), why),
                                       .reason =
                                           arena_text(&codecs->pool, reason, strlen(reason), why)};
    rejected_plugin **end = &codecs->rejected;
    while (*end != NULL)
        end = &(*end)->next;
    if (rejection.file != NULL && rejection.reason != NULL)
        *end = arena_copy(&codecs->pool, &rejection, sizeof rejection, why);
    return *end;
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

/* By name, but for the one plugin that brings libarchive, which takes milliseconds to load. */
static int in_order_of_loading(const struct dirent **one, const struct dirent **other)
{
    static const char last[] = "ppmd.so";
    const int later = (strcmp((*one)->d_name, last) == 0) - (strcmp((*other)->d_name, last) == 0);
    return later != 0 ? later : alphasort(one, other);
}

static bool list_folder(registry *codecs, const char *folder, failure *why)
{
    if (path_is_world_writable(folder))
        return plugin_reject(codecs, folder, "refused: the folder is world-writable (chmod o-w it)",
                             why) != NULL;
    struct dirent **found;
    const int count = scandir(folder, &found, is_plugin_name, in_order_of_loading);
    if (count < 0)
        return errno == ENOMEM ? fail_memory(why)
                               : plugin_reject(codecs, folder, strerror(errno), why) != NULL;
    bool ok = true;
    for (int i = 0; i < count; i++) {
        char path[PATH_MAX + NAME_MAX + 2];
        snprintf(path, sizeof path, "%s/%s", folder, found[i]->d_name);
        ok = ok && text_list_add_copy(&codecs->files, &codecs->pool, path, strlen(path), why);
        free(found[i]);
    }
    free(found);
    return ok;
}

/* An empty part of the path does not mean the working directory, as it would in PATH. */
static bool list_path(registry *codecs, const char *path, failure *why)
{
    while (path != NULL && *path != '\0') {
        const size_t length = strcspn(path, ":");
        char folder[PATH_MAX];
        snprintf(folder, sizeof folder, "%.*s", (int)length, path);
        if (length > 0 && !list_folder(codecs, folder, why))
            return false;
        path += length + (path[length] == ':');
    }
    return true;
}

/* Nobody has named this folder, so it may well be absent. And where sudo has kept HOME, root must
 * not run what the user could have put there. */
static bool list_user_folder(registry *codecs, failure *why)
{
    char folder[PATH_MAX];
    struct stat status;
    if (!locate_user_plugins(folder) || stat(folder, &status) != 0)
        return true;
    if (status.st_uid != geteuid() && status.st_uid != 0)
        return plugin_reject(codecs, folder, "refused: the folder belongs to another user", why) !=
               NULL;
    return list_folder(codecs, folder, why);
}

bool plugin_search_run(registry *codecs, failure *why)
{
    FOR_EACH (folder, &codecs->folders) {
        if (!list_folder(codecs, *folder, why))
            return false;
    }
    char own[PATH_MAX];
    locate_module(own, OWN_FOLDER);
    return list_path(codecs, getenv("PLEAT_PLUGIN_PATH"), why) && list_user_folder(codecs, why) &&
           list_folder(codecs, own, why);
}

static bool is_in_own_folder(const char *path, const char *name)
{
    char folder[PATH_MAX];
    char own_path[PATH_MAX + NAME_MAX + 2];
    locate_module(folder, OWN_FOLDER);
    snprintf(own_path, sizeof own_path, "%s/%s", folder, name);
    struct stat own;
    struct stat given;
    return stat(own_path, &own) == 0 && stat(path, &given) == 0 && own.st_dev == given.st_dev &&
           own.st_ino == given.st_ino;
}

static const char *specialist_names[] = {"flac", "jpeg", "gzip", "pdf", "png", "tar", "zip"};
const text_list bundled_specialists = {.items = specialist_names,
                                       .count = COUNT_OF(specialist_names)};

bool plugin_is_bundled(const char *path)
{
    static const char *const names[] = {"bwt.so",     "bzip2.so",  "cm.so",   "deflate.so",
                                        "filters.so", "flac.so",   "jpeg.so", "legacy.so",
                                        "lz78.so",    "lzfg.so",   "lzw.so",  "ppm.so",
                                        "ppmd.so",    "repair.so", "xz.so",   "zstd.so"};
    const char *slash = strrchr(path, '/');
    for (size_t i = 0; slash != NULL && i < COUNT_OF(names); i++) {
        if (strcmp(slash + 1, names[i]) == 0)
            return is_in_own_folder(path, names[i]);
    }
    return false;
}
