#include "archiver/containers/foreign/cab_shelf.h"

#include <dirent.h>
#include <stdio.h>
#include <strings.h>
#include <sys/stat.h>

/* Puts `name` behind the folder that `path` begins with. */
static bool try_name(char path[PATH_MAX], size_t folder_length, const char *name)
{
    struct stat status;
    const size_t room = PATH_MAX - folder_length;
    return (size_t)snprintf(path + folder_length, room, "%s", name) < room &&
           stat(path, &status) == 0 && S_ISREG(status.st_mode);
}

/* The names come from Windows, so their case need not be that of the files. */
static bool try_any_case(char path[PATH_MAX], size_t folder_length, const char *name)
{
    path[folder_length] = '\0';
    DIR *folder = opendir(folder_length > 0 ? path : ".");
    if (folder == NULL)
        return false;
    bool is_found = false;
    for (const struct dirent *each; !is_found && (each = readdir(folder)) != NULL;)
        is_found =
            strcasecmp(each->d_name, name) == 0 && try_name(path, folder_length, each->d_name);
    closedir(folder);
    return is_found;
}

/* Only the last part of the stored name counts, so a cabinet cannot point into another folder. */
static bool find_cabinet(const char *beside, const char *name, char path[PATH_MAX], failure *why)
{
    if (strcmp(beside, "-") == 0)
        return fail(why, FAILURE_UNSUPPORTED, "a set cannot come through standard input");
    for (const char *separator; (separator = strpbrk(name, "/\\")) != NULL;)
        name = separator + 1;
    snprintf(path, PATH_MAX, "%s", beside);
    const char *slash = strrchr(path, '/');
    const size_t folder_length = slash != NULL ? (size_t)(slash + 1 - path) : 0;
    return try_name(path, folder_length, name) || try_any_case(path, folder_length, name) ||
           fail(why, FAILURE_UNSUPPORTED, "it is missing from this cabinet's folder");
}

static source *open_cabinet(cab_shelf *shelf, const char *name, failure *why)
{
    disk_shelf *self = (disk_shelf *)shelf;
    char path[PATH_MAX];
    if (!find_cabinet(self->path, name, path, why) || !array_reserve(&self->opened, 1, why))
        return NULL;
    volumes *file = NEW(volumes, why);
    if (file == NULL)
        return NULL;
    self->opened.items[self->opened.count++] = file;
    *file = volumes_of(-1, 0, 0);
    return volumes_append(file, path, why) ? &file->source : NULL;
}

disk_shelf disk_shelf_beside(const char *path)
{
    return (disk_shelf){{open_cabinet}, .path = path};
}

void disk_shelf_free(disk_shelf *self)
{
    FOR_EACH (file, &self->opened) {
        volumes_free(*file);
        free(*file);
    }
    array_free(&self->opened);
}
