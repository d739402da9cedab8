#include "archiver/fs/git/index.h"

#include "archiver/fs/git/files.h"
#include "archiver/fs/git/split_index.h"
#include "archiver/names/paths.h"

static const struct nettle_hash *hash_named(const char *name, failure *why)
{
    if (strcmp(name, "sha1") == 0)
        return &nettle_sha1;
    if (strcmp(name, "sha256") == 0)
        return &nettle_sha256;
    failure_set(why, FAILURE_UNSUPPORTED, "pleat does not know the object format '%s'", name);
    return NULL;
}

static int by_path(const void *a, const void *b)
{
    return strcmp(((const index_entry *)a)->path, ((const index_entry *)b)->path);
}

static bool keep_sorted(git_index *index, index_file *file, bool ignores_case, arena *pool,
                        failure *why)
{
    const size_t count = file->entries.count;
    if (count == 0)
        return true;
    for (size_t i = 0; ignores_case && i < count; i++)
        path_fold_case(file->entries.items[i].path);
    qsort(file->entries.items, count, sizeof(index_entry), by_path);
    index->entries = arena_copy(pool, file->entries.items, count * sizeof(index_entry), why);
    index->count = index->entries != NULL ? count : 0;
    return index->entries != NULL;
}

bool git_index_read(git_index *index, int git_dir, const git_config *config, arena *pool,
                    failure *why)
{
    *index = (git_index){0};
    const struct nettle_hash *hash = hash_named(config->object_format, why);
    buffer bytes = {0};
    index_file file = {0};
    bool ok = hash != NULL && git_file_read(git_dir, "index", 0, &bytes, why);
    /* A repository has no index until a file is added to it. */
    if (ok && bytes.data != NULL)
        ok = index_file_parse(&file, span_of_buffer(&bytes), hash, pool, why) &&
             (file.link.data == NULL || split_index_merge(&file, git_dir, hash, pool, why)) &&
             keep_sorted(index, &file, config->ignores_case, pool, why);
    array_free(&file.entries);
    buffer_free(&bytes);
    return ok;
}

/* The first entry that does not sort before `path`, or NULL. */
static const index_entry *first_from(const git_index *index, const char *path)
{
    const size_t at = PARTITION_POINT(i, 0, index->count, strcmp(index->entries[i].path, path) < 0);
    return at < index->count ? &index->entries[at] : NULL;
}

const index_entry *git_index_find(const git_index *index, const char *path)
{
    const index_entry *found = first_from(index, path);
    return found != NULL && strcmp(found->path, path) == 0 ? found : NULL;
}

bool git_index_has_below(const git_index *index, const char *folder)
{
    const index_entry *found = first_from(index, folder);
    return found != NULL && strncmp(found->path, folder, strlen(folder)) == 0;
}
