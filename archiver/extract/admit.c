#include "archiver/extract/admit.h"

#include "archiver/extract/type_change.h"
#include "archiver/fs/disk_file.h"
#include "archiver/fs/long_path.h"
#include "archiver/names/paths.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <unistd.h>

static admission admit_if(bool ok)
{
    return ok ? ADMIT : ADMIT_REFUSED;
}

/* Where the entry lasts, its name mostly ends in the path already. */
static const char *keep_path(admitter *self, const entry *named, const char *path, size_t length,
                             failure *why)
{
    const char *ending = named->name + named->name_length - length;
    return self->settings->has_index && strcmp(ending, path) == 0
               ? ending
               : arena_text(&self->paths, path, length, why);
}

/* A link is made only to a file of this extraction, so that it can give no name to anything else.
 * Leaves `link_path` NULL if there is no such file. */
static bool find_link_source(admitter *self, entry_request *request, failure *why)
{
    const entry target = entry_named(request->entry->link_target);
    size_t length;
    failure unsafe;
    const char *path = path_to_extract(self->settings, &target, &self->scratch, &length, &unsafe);
    request->link_path = NULL;
    if (path == NULL || !claims_hold_entry(&self->tree->taken, path, length, &target,
                                           components_to_strip(self->settings, &target)))
        return true;
    path = renamer_recall(&self->tree->names, path, length);
    request->link_path = arena_text(&self->paths, path, strlen(path), why);
    return request->link_path != NULL;
}

/* Until the content comes, the name counts as failed, so that no link is made to an older version
 * of it. */
static admission ask_for_content(admitter *self, const entry *link, failure *why)
{
    failure_set(why, FAILURE_REFUSED,
                "it is a hard link to %s, which was not extracted; select that name too",
                link->link_target);
    claims_note_outcome(&self->tree->taken, link, why);
    return ADMIT_AS_FILE;
}

static bool may_make_special(const extract_settings *settings, const entry *described, failure *why)
{
    const special_kind kind =
        described->metadata != NULL ? described->metadata->special : SPECIAL_NONE;
    if (!settings->keeps_metadata)
        return fail_with_remedy(why, FAILURE_REFUSED, REMEDY_KEEP_SPECIAL_FILES,
                                "skipped: pleat makes no device nodes, FIFOs or sockets");
    if (kind == SPECIAL_SOCKET)
        return fail(why, FAILURE_REFUSED,
                    "skipped: only the program that listens can make a socket");
    return kind != SPECIAL_NONE ||
           fail(why, FAILURE_REFUSED, "skipped: it is a special file of an unknown kind");
}

bool is_extractable(const extract_settings *settings, const entry *described, failure *why)
{
    if (described->type == ENTRY_SPECIAL)
        return may_make_special(settings, described, why);
    return described->type != ENTRY_SYMLINK || described->size < PATH_MAX ||
           fail(why, FAILURE_REFUSED, "refused: the link's target is too long");
}

static existing_rule rule_after(extract_settings *settings, answer given)
{
    if (given == ANSWER_ALL)
        settings->existing = EXISTING_REPLACE;
    else if (given == ANSWER_NONE)
        settings->existing = EXISTING_SKIP;
    else if (given == ANSWER_MISSING)
        settings->existing = EXISTING_REPORT;
    else
        return given == ANSWER_YES ? EXISTING_REPLACE : EXISTING_SKIP;
    return settings->existing;
}

static bool lacks_link_source(const entry_request *request)
{
    return request->entry->type == ENTRY_HARDLINK && request->link_path == NULL;
}

/* Gives the entry a free name beside the existing file: "notes (1).txt". */
static bool keep_both(admitter *self, entry_request *request, int parent, const char *leaf,
                      failure *why)
{
    const char *dot = strrchr(leaf + 1, '.');
    const char *suffix = dot != NULL ? dot : "";
    const size_t stem = strlen(request->path) - strlen(suffix);
    const size_t room = strlen(request->path) + sizeof " (4294967295)";
    char *path = arena_take(&self->paths, room, why);
    for (unsigned number = 1; path != NULL; number++) {
        snprintf(path, room, "%.*s (%u)%s", (int)stem, request->path, number, suffix);
        if (claims_find(&self->tree->taken, path, strlen(path)).kind != CLAIM_NONE ||
            faccessat(parent, path + (leaf - request->path), F_OK, AT_SYMLINK_NOFOLLOW) == 0)
            continue;
        request->path = path;
        if (errno != ENOENT)
            return fail_errno(why, "cannot create");
        report_note(self->settings->log, "%s is extracted as %s", request->entry->name, path);
        return true;
    }
    return false;
}

/* With -j, "a/f" and "b/f" have one path, but neither is a version of the other. */
repetition repetition_of(const extract_settings *settings, const claims *taken,
                         const entry *described, const char *path, size_t length)
{
    if (claims_find(taken, path, length).kind == CLAIM_NONE)
        return REPEAT_NONE;
    const uint64_t strip = components_to_strip(settings, described);
    return described->supersedes && (!settings->junks_paths ||
                                     claims_hold_entry(taken, path, length, described, strip))
               ? REPEAT_NEWER_VERSION
               : REPEAT_CLASH;
}

/* The file that exists may be the one that an earlier entry has just made, as "README" is for
 * "readme" on FAT. No rule for existing files is meant for that. */
static admission admit_beside_twin(admitter *self, const entry_request *request, failure *why)
{
    const char *twin;
    struct stat own;
    struct stat other;
    if (!twins_find(&self->written, request->path, &twin, why))
        return ADMIT_REFUSED;
    if (twin == NULL)
        return ADMIT;
    if (!request->earlier_are_done)
        return ADMIT_LATER;
    const bool is_same =
        long_stat(self->tree->root, request->path, &own, AT_SYMLINK_NOFOLLOW) == 0 &&
        long_stat(self->tree->root, twin, &other, AT_SYMLINK_NOFOLLOW) == 0 &&
        is_same_inode(&own, &other);
    return admit_if(!is_same || fail(why, FAILURE_REFUSED,
                                     "left out: the file system takes this name for %s, which was "
                                     "extracted; extract this entry to another folder",
                                     twin));
}

static admission admit_over_existing(admitter *self, entry_request *request, repetition repeat_kind,
                                     failure *why)
{
    const char *leaf;
    struct stat status;
    const int parent = folders_enter_parent(self->tree, request->path, &leaf, why);
    if (parent < 0)
        return ADMIT_REFUSED;
    if (fstatat(parent, leaf, &status, AT_SYMLINK_NOFOLLOW) != 0)
        return admit_if(errno == ENOENT || fail_errno(why, "cannot create"));
    const bool is_repeat = repeat_kind != REPEAT_NONE;
    request->replaces_folder = S_ISDIR(status.st_mode);
    if (request->replaces_folder && (is_repeat || !gives_way(self->settings, parent, leaf)))
        return admit_if(fail(why, FAILURE_REFUSED, "a folder of this name is in the way"));
    const admission twin_verdict = is_repeat ? ADMIT : admit_beside_twin(self, request, why);
    if (twin_verdict != ADMIT)
        return twin_verdict;
    existing_rule rule =
        repeat_kind == REPEAT_NEWER_VERSION ? EXISTING_REPLACE : self->settings->existing;
    /* The question comes when the name is offered again, and should come only once. */
    if (rule == EXISTING_ASK && lacks_link_source(request))
        return ask_for_content(self, request->entry, why);
    if (rule == EXISTING_ASK) {
        report *log = self->settings->log;
        const answer given =
            log->calls->ask_to_replace(log, request->path, &status, request->entry);
        if (given == ANSWER_KEEP_BOTH)
            return admit_if(keep_both(self, request, parent, leaf, why));
        rule = rule_after(self->settings, given);
    }
    if (rule != EXISTING_REPLACE)
        report_event(self->settings->log, ENTRY_SKIPPED, request->entry);
    request->replaces = rule == EXISTING_REPLACE;
    request->is_irrevocable = request->replaces && !is_repeat;
    if (rule != EXISTING_REPORT)
        return request->replaces ? ADMIT : ADMIT_NOT;
    return admit_if(is_repeat ? fail_with_remedy(why, FAILURE_REFUSED, REMEDY_KEEP_LAST,
                                                 "a duplicate name: the first entry was kept")
                              : fail_with_remedy(why, FAILURE_REFUSED, REMEDY_OVERWRITE_OR_SKIP,
                                                 "it exists already, and was kept"));
}

static bool claim_path(admitter *self, const entry_request *request, const char *path,
                       size_t length, failure *why)
{
    const bool is_revocable = !self->settings->has_index && !request->replaces;
    return (!is_revocable || text_list_add(&self->new_files, request->path, why)) &&
           text_list_add(&self->written.paths, request->path, why) &&
           claims_add_file(&self->tree->taken, path, length, request->entry,
                           components_to_strip(self->settings, request->entry), why);
}

static admission admit_file(admitter *self, entry_request *request, const char *path, size_t length,
                            failure *why)
{
    const entry *described = request->entry;
    const bool is_link = described->type == ENTRY_HARDLINK;
    const bool is_repeat = claims_find(&self->tree->taken, path, length).kind != CLAIM_NONE;
    if ((is_repeat || is_link) && !request->earlier_are_done)
        return ADMIT_LATER;
    bool is_in_new_folder;
    if (!is_extractable(self->settings, described, why) ||
        (path = keep_path(self, described, path, length, why)) == NULL ||
        (request->path = folders_prepare(self->tree, path, length, &is_in_new_folder, why)) ==
            NULL ||
        (is_link && !find_link_source(self, request, why)))
        return ADMIT_REFUSED;
    /* Nothing can be in a folder that this run made, so most files cost no look at the disk. */
    const char *const usual_path = request->path;
    const admission verdict =
        is_in_new_folder && !is_repeat
            ? ADMIT
            : admit_over_existing(
                  self, request,
                  repetition_of(self->settings, &self->tree->taken, described, path, length), why);
    if (verdict != ADMIT)
        return verdict;
    if (lacks_link_source(request))
        return ask_for_content(self, described, why);
    if (request->replaces)
        report_event(self->settings->log, ENTRY_WILL_REPLACE, described);
    request->omits_holes = entry_is_sparse(described);
    /* Where both files are kept, the entry's own path still holds the other. */
    return admit_if(request->path == usual_path
                        ? claim_path(self, request, path, length, why)
                        : claim_path(self, request, request->path, strlen(request->path), why));
}

static admission admit_root(admitter *self, const entry *described, failure *why)
{
    return !keeps_whole_names(self->settings) || folders_add(self->tree, "", 0, described, why)
               ? ADMIT_NOT
               : ADMIT_REFUSED;
}

admission admit_nameless_file(const extract_settings *settings, failure *why)
{
    return settings->strip > 0 ? ADMIT_NOT
                               : admit_if(fail(why, FAILURE_REFUSED, "refused: it has no name"));
}

static admission admit_at_path(admitter *self, entry_request *request, failure *why)
{
    const entry *described = request->entry;
    self->has_met_entries = true;
    self->has_met_metadata |= described->metadata != NULL;
    size_t length;
    const char *path;
    if (!folders_open_root(self->tree, why) ||
        (path = path_to_extract(self->settings, described, &self->scratch, &length, why)) == NULL)
        return ADMIT_REFUSED;
    if (name_is_absolute(described) && !self->has_told_of_roots) {
        report_note(self->settings->log, "absolute names are extracted below the destination");
        self->has_told_of_roots = true;
    }
    if (changes_type(&self->tree->taken, described, path, length)) {
        if (!request->earlier_are_done)
            return ADMIT_LATER;
        if (!is_extractable(self->settings, described, why) ||
            !drop_older_version(self->tree, described, path, length, why))
            return ADMIT_REFUSED;
    }
    if (described->type == ENTRY_DIRECTORY)
        return length > 0 ? admit_if(folders_add(self->tree, path, length, described, why))
                          : admit_root(self, described, why);
    if (length > 0)
        return admit_file(self, request, path, length, why);
    self->has_stripped_files |= self->settings->strip > 0;
    return admit_nameless_file(self->settings, why);
}

/* Returns ADMIT once the file that stands where a folder belongs is gone. */
static admission remove_obstacle(admitter *self, entry_request *request, const char *path,
                                 failure *why)
{
    const entry_request in_the_way = {.path = path, .earlier_are_done = request->earlier_are_done};
    const admission twin_verdict = admit_beside_twin(self, &in_the_way, why);
    if (twin_verdict != ADMIT)
        return twin_verdict;
    request->is_irrevocable = request->is_unverified;
    if (request->is_irrevocable)
        return ADMIT_NOT;
    const char *leaf;
    const int parent = folders_enter_parent(self->tree, path, &leaf, why);
    return admit_if(parent >= 0 &&
                    (unlinkat(parent, leaf, 0) == 0 || fail_errno(why, "cannot replace %s", path)));
}

admission admit_entry(admitter *self, entry_request *request, failure *why)
{
    folder_tree *tree = self->tree;
    tree->obstacle = NULL;
    admission verdict = admit_at_path(self, request, why);
    if (tree->obstacle != NULL && gives_way(self->settings, tree->root, tree->obstacle) &&
        (verdict = remove_obstacle(self, request, tree->obstacle, why)) == ADMIT)
        verdict = admit_at_path(self, request, why);
    if (verdict == ADMIT && request->entry->type != ENTRY_DIRECTORY)
        left_out_add(&tree->skipped, tree->restore, request->entry);
    return verdict;
}

void admitter_free(admitter *self)
{
    array_free(&self->new_files);
    twins_free(&self->written);
    buffer_free(&self->scratch);
    arena_free(&self->paths);
}
