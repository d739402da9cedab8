#include "archiver/extract/dry_run.h"

#include "archiver/fs/long_path.h"

#include <errno.h>
#include <fcntl.h>
#include <unistd.h>

/* What would stand at the path by now. Returns false for nothing. */
static bool find_occupant(const dry_run *self, const char *path, entry_type *type, bool *is_own)
{
    const uint32_t *earlier = name_table_find(&self->paths, path, strlen(path));
    struct stat status;
    *is_own = earlier != NULL;
    if (earlier != NULL)
        *type = (entry_type)*earlier;
    else if (self->root >= 0 && long_stat(self->root, path, &status, AT_SYMLINK_NOFOLLOW) == 0)
        *type = S_ISDIR(status.st_mode) ? ENTRY_DIRECTORY : ENTRY_FILE;
    else
        return false;
    return true;
}

static bool check_folders_above(const dry_run *self, char *path, failure *why)
{
    bool ok = true;
    for (char *slash = path; ok && (slash = strchr(slash, '/')) != NULL; *slash++ = '/') {
        entry_type type;
        bool is_own;
        *slash = '\0';
        ok = !find_occupant(self, path, &type, &is_own) || type == ENTRY_DIRECTORY ||
             fail(why, FAILURE_REFUSED, "%s is a file or link, so it cannot be a folder too", path);
    }
    return ok;
}

static bool choose_action(const dry_run *self, const entry *described, char *path, action *chosen,
                          failure *why)
{
    const extract_settings *settings = self->settings;
    entry_type occupant;
    bool is_own;
    *chosen = ACTION_EXTRACTED;
    if (described->type == ENTRY_SPECIAL && !settings->keeps_metadata)
        return fail(why, FAILURE_REFUSED, "skipped: it is a special file; see --keep-metadata");
    if (!check_folders_above(self, path, why))
        return false;
    if (!find_occupant(self, path, &occupant, &is_own))
        return true;
    if (occupant == ENTRY_DIRECTORY || described->type == ENTRY_DIRECTORY)
        return occupant == described->type ||
               fail(why, FAILURE_REFUSED, "a %s of this name is in the way",
                    occupant == ENTRY_DIRECTORY ? "folder" : "file");
    const bool replaces = settings->existing == EXISTING_REPLACE ||
                          (is_own && described->supersedes && !settings->junks_paths);
    *chosen = replaces ? ACTION_REPLACED : ACTION_KEPT;
    return replaces || settings->existing == EXISTING_SKIP ||
           fail(why, FAILURE_REFUSED, "it exists already; use --overwrite or --skip-existing");
}

static admission admit(consumer *base, entry_request *request, failure *why)
{
    dry_run *self = (dry_run *)base;
    entry placed = *request->entry;
    char *path = arena_take(&self->pool, (size_t)placed.name_length + 1, why);
    size_t length;
    action chosen;
    if (path == NULL ||
        !name_to_path(&placed, components_to_strip(self->settings, &placed), path, &length, why))
        return ADMIT_REFUSED;
    self->has_stripped_files |=
        length == 0 && placed.type != ENTRY_DIRECTORY && self->settings->strip > 0;
    if (length == 0)
        return ADMIT_NOT;
    if (!choose_action(self, &placed, path, &chosen, why) ||
        !name_table_set(&self->paths, path, length, placed.type, why))
        return ADMIT_REFUSED;
    action_log_add(self->settings->actions, chosen, request->entry);
    return ADMIT_NOT;
}

bool dry_run_start(dry_run *self, const extract_settings *settings, failure *why)
{
    *self = (dry_run){.consumer = {.admit = admit, .is_ordered = true, .counts_itself = true},
                      .settings = settings,
                      .root = open(settings->folder, O_PATH | O_DIRECTORY | O_CLOEXEC)};
    return self->root >= 0 || errno == ENOENT ||
           fail_errno(why, "cannot extract into %s", settings->folder);
}

bool dry_run_finish(const dry_run *self, failure *why)
{
    return !self->has_stripped_files || self->paths.count > 0 || fail_all_stripped(why);
}

void dry_run_free(dry_run *self)
{
    if (self->root >= 0)
        close(self->root);
    name_table_free(&self->paths);
    arena_free(&self->pool);
}
