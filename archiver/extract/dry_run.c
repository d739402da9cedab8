#include "archiver/extract/dry_run.h"

#include "archiver/extract/type_change.h"
#include "archiver/fs/long_path.h"

#include <errno.h>
#include <fcntl.h>
#include <unistd.h>

/* What a dry run keeps as the number in a folder's claim. */
typedef enum folder_state { FOLDER_REPLACEABLE, FOLDER_STAYS } folder_state;

/* What would stand at the path by now. */
static claim_kind find_occupant(const dry_run *self, const char *path)
{
    const claim_kind own = claims_find(&self->taken, path, strlen(path)).kind;
    struct stat status;
    if (own != CLAIM_NONE || self->root < 0 ||
        long_stat(self->root, path, &status, AT_SYMLINK_NOFOLLOW) != 0)
        return own;
    return S_ISDIR(status.st_mode) ? CLAIM_FOLDER : CLAIM_FILE;
}

/* Whether the path holds something from before this run, which the other kind would replace. */
static bool is_replaced_by_other_kind(const dry_run *self, const char *path)
{
    return claims_find(&self->taken, path, strlen(path)).kind == CLAIM_NONE &&
           gives_way(self->settings, self->root, path);
}

static bool replaces_older_version(const dry_run *self, const entry *described, const char *path)
{
    const size_t length = strlen(path);
    if (!changes_type(&self->taken, described, path, length))
        return false;
    return described->type == ENTRY_DIRECTORY
               ? claims_hold_entry(&self->taken, path, length, described,
                                   components_to_strip(self->settings, described))
               : claims_find(&self->taken, path, length).number == FOLDER_REPLACEABLE;
}

static bool claim_folder(dry_run *self, const char *path, size_t length, failure *why)
{
    if (claims_find(&self->taken, path, length).kind == CLAIM_FOLDER)
        return true;
    const bool stays =
        find_occupant(self, path) == CLAIM_FOLDER && !gives_way(self->settings, self->root, path);
    return claims_add_folder(&self->taken, path, length, stays ? FOLDER_STAYS : FOLDER_REPLACEABLE,
                             why);
}

static bool claim_folders_above(dry_run *self, char *path, failure *why)
{
    bool ok = true;
    for (char *slash = path; ok && (slash = strchr(slash, '/')) != NULL; *slash++ = '/') {
        *slash = '\0';
        const claim_kind occupant = find_occupant(self, path);
        ok = occupant == CLAIM_NONE || occupant == CLAIM_FOLDER ||
                     is_replaced_by_other_kind(self, path)
                 ? claims_add_folder(&self->taken, path, (size_t)(slash - path), FOLDER_STAYS, why)
                 : fail(why, FAILURE_REFUSED, "%s is a file or link, so it cannot be a folder too",
                        path);
    }
    return ok;
}

static bool choose_action(const dry_run *self, const entry *described, const char *path,
                          entry_event *chosen, failure *why)
{
    const extract_settings *settings = self->settings;
    const claim_kind occupant = find_occupant(self, path);
    *chosen = ENTRY_WOULD_EXTRACT;
    if (occupant == CLAIM_NONE)
        return true;
    if (occupant == CLAIM_FOLDER && described->type == ENTRY_DIRECTORY)
        return true;
    *chosen = ENTRY_WOULD_REPLACE;
    if (replaces_older_version(self, described, path))
        return true;
    if ((occupant == CLAIM_FOLDER || described->type == ENTRY_DIRECTORY) &&
        !is_replaced_by_other_kind(self, path))
        return fail(why, FAILURE_REFUSED, "a %s of this name is in the way",
                    occupant == CLAIM_FOLDER ? "folder" : "file");
    const bool replaces = settings->existing == EXISTING_REPLACE ||
                          repetition_of(settings, &self->taken, described, path, strlen(path)) ==
                              REPEAT_NEWER_VERSION;
    *chosen = replaces ? ENTRY_WOULD_REPLACE : ENTRY_SKIPPED;
    return replaces || settings->existing == EXISTING_SKIP ||
           fail_with_remedy(why, FAILURE_REFUSED, REMEDY_OVERWRITE_OR_SKIP, "it exists already");
}

static admission admit(consumer *base, entry_request *request, failure *why)
{
    dry_run *self = (dry_run *)base;
    const entry *described = request->entry;
    const bool is_folder = described->type == ENTRY_DIRECTORY;
    const uint64_t strip = components_to_strip(self->settings, described);
    char *path = arena_take(&self->pool, (size_t)described->name_length + 1, why);
    size_t length;
    entry_event chosen;
    if (path == NULL || !name_to_path(described, strip, path, &length, why))
        return ADMIT_REFUSED;
    self->has_stripped_files |= length == 0 && !is_folder && self->settings->strip > 0;
    if (length == 0)
        return is_folder ? ADMIT_NOT : admit_nameless_file(self->settings, why);
    if (!is_extractable(self->settings, described, why) || !claim_folders_above(self, path, why) ||
        !choose_action(self, described, path, &chosen, why))
        return ADMIT_REFUSED;
    if (chosen != ENTRY_SKIPPED &&
        !(is_folder ? claim_folder(self, path, length, why)
                    : claims_add_file(&self->taken, path, length, described, strip, why)))
        return ADMIT_REFUSED;
    report_event(self->settings->log, chosen, described);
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
    return !self->has_stripped_files || self->taken.by_path.count > 0 || fail_all_stripped(why);
}

void dry_run_free(dry_run *self)
{
    if (self->root >= 0)
        close(self->root);
    claims_free(&self->taken);
    arena_free(&self->pool);
}
