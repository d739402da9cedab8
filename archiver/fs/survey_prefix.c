#include "archiver/fs/survey_prefix.h"

#include "archiver/names/paths.h"

static int64_t newest_time_of(const survey *found)
{
    int64_t newest = found->files->mtime;
    for (size_t i = 1; i < found->count; i++)
        newest = found->files[i].mtime > newest ? found->files[i].mtime : newest;
    return newest;
}

/* Names keep their order, but for ".", which must now come before all others. */
static bool move_dot_first(survey *found)
{
    const disk_file *place = survey_find(found, ".");
    if (place == NULL)
        return false;
    const disk_file dot = *place;
    memmove(found->files + 1, found->files, (size_t)(place - found->files) * sizeof dot);
    found->files[0] = dot;
    return true;
}

static bool rename_files(survey *found, const name_prefix *prefix, report *log, failure *why)
{
    size_t kept = 0;
    for (size_t i = 0; i < found->count; i++) {
        disk_file file = found->files[i];
        file.name = prefix_apply(prefix, file.name, &found->storage.names, why);
        if (file.name != NULL)
            found->files[kept++] = file;
        else if (why->kind == FAILURE_REFUSED && !file.is_stream)
            report_problem(log, file.path, why);
        else
            return false;
    }
    found->count = kept;
    return true;
}

/* No entry can have a name that is refused, so such a folder may keep its old one. */
static bool rename_pruned(walk_result *storage, const name_prefix *prefix, failure *why)
{
    for (pruned_folder *at = storage->pruned; at != NULL; at = at->next) {
        const char *name = prefix_apply(prefix, at->name, &storage->names, why);
        if (name == NULL && why->kind != FAILURE_REFUSED)
            return false;
        at->name = name != NULL ? name : at->name;
    }
    return true;
}

bool survey_apply_prefix(survey *found, const name_prefix *prefix, const bool *is_present,
                         report *log, failure *why)
{
    const bool has_dot = move_dot_first(found);
    if (!rename_files(found, prefix, log, why) || !rename_pruned(&found->storage, prefix, why))
        return false;
    if (found->count == 0)
        return true;
    disk_file folder = {.mode = S_IFDIR, .mtime = newest_time_of(found), .is_made_up = true};
    for (size_t i = prefix->depth - has_dot; i-- > 0;) {
        folder.name = prefix->folders[i];
        if (!is_present[i] && !survey_insert(found, 0, &folder, why))
            return false;
    }
    return true;
}
