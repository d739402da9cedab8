#include "archiver/codecs/registry/locations.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static bool join(char path[PATH_MAX], const char *folder, const char *middle, const char *last)
{
    return snprintf(path, PATH_MAX, "%s%s%s", folder, middle, last) < PATH_MAX;
}

/* If the program is in a folder that ends as BINDIR does, cuts that ending off, and returns the
 * rest of PKGLIBDIR. So an installed tree works wherever it is moved, DESTDIR included. */
static const char *relocate(char *program_folder)
{
    size_t shared = 0;
    for (size_t i = 0; BINDIR[i] != '\0' && BINDIR[i] == PKGLIBDIR[i]; i++)
        shared = BINDIR[i] == '/' ? i : shared;
    const size_t length = strlen(program_folder);
    const size_t ending = strlen(BINDIR) - shared;
    if (length < ending || strcmp(program_folder + length - ending, &BINDIR[shared]) != 0)
        return NULL;
    program_folder[length - ending] = '\0';
    return &PKGLIBDIR[shared];
}

void locate_module(char path[PATH_MAX], const char *file_name)
{
    char folder[PATH_MAX] = "";
    char place[PATH_MAX];
    char *slash =
        readlink("/proc/self/exe", folder, sizeof folder - 1) > 0 ? strrchr(folder, '/') : NULL;
    if (slash != NULL) {
        *slash = '\0';
        const char *rest = relocate(folder);
        if (rest != NULL && join(place, folder, rest, "") && access(place, F_OK) == 0 &&
            join(path, place, "/", file_name))
            return;
    }
    join(path, PKGLIBDIR, "/", file_name);
}

/* The XDG Base Directory Specification has a relative path ignored. */
bool locate_user_plugins(char path[PATH_MAX])
{
    const char *data = getenv("XDG_DATA_HOME");
    if (data != NULL && data[0] == '/')
        return join(path, data, "", "/pleat/plugins");
    const char *home = getenv("HOME");
    return home != NULL && home[0] == '/' && join(path, home, "/.local/share", "/pleat/plugins");
}
