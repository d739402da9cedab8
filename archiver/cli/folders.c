#include "archiver/cli/folders.h"

#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "archiver/fs/disk_file.h"
#include "archiver/names/paths.h"

const char *folder_at_start(const arguments *given)
{
    return given->values[OPTION_DIRECTORY].count == 1 ? option_text(given, OPTION_DIRECTORY) : ".";
}

const char *path_in_folder(const char *folder, const char *path, arena *pool, failure *why)
{
    if (path[0] == '/' || path[0] == '\0' || strcmp(folder, ".") == 0)
        return path;
    return path_join(pool, folder, strlen(folder), path, why);
}

bool folder_has(const char *folder, const char *path)
{
    const int base = open(folder, O_PATH | O_DIRECTORY | O_CLOEXEC);
    const bool exists = faccessat(base, path, F_OK, AT_SYMLINK_NOFOLLOW) == 0;
    if (base >= 0)
        close(base);
    return exists;
}

/* The first operand between this -C and the next, or NULL. */
static const char *first_operand_after(const arguments *given, size_t index)
{
    const argument *all = given->sequence.items;
    for (index++; index < given->sequence.count && all[index].id != OPTION_DIRECTORY; index++) {
        if (all[index].id == OPTION_NONE)
            return all[index].text;
    }
    return NULL;
}

/* tar reads a later -C from the folder of the one before, and people mostly mean it from the
 * working directory. So both are tried, and pleat does not guess where both make sense. */
const char *folder_after(const arguments *given, size_t index, const char *before, arena *pool,
                         failure *why)
{
    const char *typed = given->sequence.items[index].text;
    if (given->values[OPTION_DIRECTORY].count == 1)
        return typed;
    const char *chained = path_in_folder(before, typed, pool, why);
    struct stat plain;
    struct stat nested;
    if (chained == NULL)
        return NULL;
    if (stat(chained, &nested) != 0 || !S_ISDIR(nested.st_mode))
        return typed;
    if (stat(typed, &plain) != 0 || !S_ISDIR(plain.st_mode) || is_same_inode(&plain, &nested))
        return chained;
    const char *operand = first_operand_after(given, index);
    if (operand != NULL && folder_has(typed, operand) != folder_has(chained, operand))
        return folder_has(typed, operand) ? typed : chained;
    failure_set(why, FAILURE_REFUSED,
                "-C %s could mean that folder, or %s as in tar; give its full path", typed,
                chained);
    return NULL;
}
