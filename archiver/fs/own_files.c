#include "archiver/fs/own_files.h"

#include "archiver/names/paths.h"

bool own_files_add(own_files *own, const char *path, const struct stat *status, failure *why)
{
    disk_file file = {0};
    disk_file_set_status(&file, status);
    const size_t length = strlen(path_leaf(path));
    const char *leaf = arena_text(&own->identities.keys, path_leaf(path), length, why);
    return leaf != NULL && name_table_set(&own->leaves, leaf, length, 0, why) &&
           identity_table_set(&own->identities, &file, 0, why);
}

bool own_files_has(const own_files *own, const disk_file *file)
{
    return own != NULL && file->error == 0 && identity_table_find(&own->identities, file) != NULL;
}

bool own_files_recognise(const own_files *own, disk_file *file, int base, bool follows_links)
{
    const char *leaf = path_leaf(file->path);
    if (own == NULL || name_table_find(&own->leaves, leaf, strlen(leaf)) == NULL)
        return false;
    disk_file_examine(file, base, follows_links);
    return own_files_has(own, file);
}

void own_files_free(own_files *own)
{
    name_table_free(&own->leaves);
    identity_table_free(&own->identities);
}
