#include "archiver/compare/from_archive.h"
#include "archiver/compare/from_disk.h"
#include "archiver/containers/table.h"
#include "archiver/fs/long_path.h"
#include "archiver/names/glob.h"
#include "archiver/names/paths.h"
#include "archiver/operations/reading.h"
#include "archiver/ui/differences.h"
#include "archiver/ui/text.h"

#include <dirent.h>
#include <fcntl.h>
#include <unistd.h>

/* The exit statuses of diff(1). */
#define EXIT_SAME EXIT_ALL_DONE
#define EXIT_DIFFERENT EXIT_SOME_FAILED
#define EXIT_TROUBLE EXIT_NOTHING_DONE

typedef struct comparison {
    session *work;
    snapshot old;
    snapshot now;
    own_files archive;
    const char *archive_leaf;
    selection chosen; /* selects files on the disk, and collects the matches of both sides */
} comparison;

/* A pattern counts as matched if it matches on either side of the comparison. */
static void adopt_matches(selection *all, selection *one_side)
{
    for (size_t i = 0; i < one_side->count; i++) {
        pattern *own = &all->patterns[i];
        own->has_matched |= one_side->patterns[i].has_matched;
        own->is_exact |= one_side->patterns[i].is_exact;
        if (own->in_subfolder == NULL) {
            own->in_subfolder = one_side->patterns[i].in_subfolder;
            one_side->patterns[i].in_subfolder = NULL;
        }
    }
}

static property_source what_it_records(const container *kind)
{
    return (property_source){.times = container_has(kind, IS_FOR_BACKUPS)      ? TIMES_ALWAYS_EXACT
                                      : container_has(kind, KEEPS_FILE_SYSTEM) ? TIMES_EXACT_OR_CUT
                                                                               : TIMES_ROUNDED,
                             .keeps_attributes = container_has(kind, KEEPS_ATTRIBUTES),
                             .keeps_hard_links = container_has(kind, KEEPS_HARD_LINKS)};
}

static bool note_own_files(comparison *self, const archive_source *from, failure *why)
{
    struct stat status;
    FOR_EACH (part, &from->file.parts) {
        if (stat(part->path, &status) == 0 &&
            !own_files_add(&self->archive, part->path, &status, why))
            return false;
    }
    const char *leaf = path_leaf(from->path);
    self->archive_leaf = arena_text(&self->work->pool, leaf, strlen(leaf), why);
    return self->archive_leaf != NULL && own_files_add(&self->archive, leaf, &from->status, why);
}

/* With --strip-components, patterns and exclusions apply to the stripped names, as on the disk. */
static bool read_archive(comparison *self, snapshot *into, const char *path, const char *version,
                         failure *why)
{
    session *work = self->work;
    snapshot_taker taker =
        snapshot_taker_start(into, option_number(work->given, OPTION_STRIP_COMPONENTS, 0));
    taker.first = into != &self->old ? &self->old : NULL;
    reading in;
    work->version = version;
    bool ok = reading_open(&in, work, path, -1, work->names, why);
    if (taker.strip > 0) {
        taker.chosen = &self->chosen;
        selection_free(&in.chosen);
        in.chosen = (selection){0};
    }
    if (ok)
        taker.properties.source = what_it_records(archive_container(&in.from));
    ok = ok && reading_unpack(&in, &taker.consumer, why);
    adopt_matches(&self->chosen, &in.chosen);
    ok = ok && note_own_files(self, &in.from.source, why);
    reading_close(&in);
    snapshot_taker_free(&taker);
    return ok;
}

static bool are_plain_paths(const session *work)
{
    for (size_t i = 0; i < work->names.count; i++) {
        if (glob_has_wildcards(work->names.items[i]) || strstr(work->names.items[i], "..") != NULL)
            return false;
    }
    return work->names.count > 0;
}

static void note_other_names(const comparison *self, const char *archive_leaf)
{
    DIR *folder = opendir(".");
    size_t others = 0;
    for (const struct dirent *child; folder != NULL && (child = next_child(folder)) != NULL;) {
        const char *name = child->d_name;
        others += strcmp(name, archive_leaf) != 0 && snapshot_find(&self->old, name) == NULL &&
                  !is_excluded(&self->work->excluded, name);
    }
    if (folder != NULL)
        closedir(folder);
    if (others > 0)
        report_note(self->work->log,
                    "this folder has %zu other name%s, which only -C . would compare", others,
                    others > 1 ? "s" : "");
}

/* The archive, and so the disk, may have a pattern's name in another Unicode normal form. */
static bool add_other_spellings(const comparison *self, text_list *roots, failure *why)
{
    const selection *chosen = &self->chosen;
    bool ok = true;
    for (size_t i = 0; ok && chosen->by_nfc.count > 0 && i < self->old.items.count; i++) {
        spellings name = spellings_of(self->old.items.items[i]->name);
        ok = name_table_find(&chosen->by_nfc, nfc_of(&name), strlen(nfc_of(&name))) == NULL ||
             name_table_find(&chosen->by_text, name.given, strlen(name.given)) != NULL ||
             text_list_add(roots, name.given, why);
        spellings_free(&name);
    }
    return ok;
}

/* diff(1) takes two operands, so people name a folder or an archive where a pattern belongs. */
static void note_second_operand(const comparison *self)
{
    const pattern *only = self->chosen.count == 1 ? self->chosen.patterns : NULL;
    struct stat status;
    if (only == NULL || only->has_matched || has_option(self->work->given, OPTION_DIRECTORY) ||
        stat(only->typed, &status) != 0 ||
        !(S_ISDIR(status.st_mode) || has_archive_suffix(only->typed)))
        return;
    report_warning(self->work->log,
                   "%s is taken for a name in the archive; to compare with it, put %s before it",
                   only->typed, S_ISDIR(status.st_mode) ? "-C" : "--against");
}

/* A folder that -C names is compared as a whole. The working directory mostly holds other things
 * too, so there only the archive's own top-level names are looked at. */
static bool choose_roots(comparison *self, disk_scope *scope, failure *why)
{
    const session *work = self->work;
    bool ok = true;
    if (are_plain_paths(work)) {
        for (size_t i = 0; ok && i < work->names.count; i++)
            ok = text_list_add(&scope->roots, name_without_root(work->names.items[i]), why);
        return ok && add_other_spellings(self, &scope->roots, why);
    }
    if (has_option(work->given, OPTION_DIRECTORY) || self->old.items.count == 0)
        return text_list_add(&scope->roots, ".", why);
    for (size_t i = 0; ok && i < self->old.items.count; i++) {
        const char *name = self->old.items.items[i]->name;
        ok = strchr(name, '/') != NULL || text_list_add(&scope->roots, name, why);
    }
    note_other_names(self, scope->archive_leaf);
    return ok;
}

static void note_wrong_place(const comparison *self)
{
    if (self->old.items.count > 0 && self->now.items.count == 0 &&
        !has_option(self->work->given, OPTION_DIRECTORY))
        report_note(self->work->log, "none of its names is in this folder; run diff where it was "
                                     "made, or for an absolute path give -C / and that path");
}

static bool read_disk(comparison *self, failure *why)
{
    session *work = self->work;
    disk_scope scope = {
        .rules = {.base = open(work->last_folder, O_PATH | O_DIRECTORY | O_CLOEXEC),
                  .excluded = &work->excluded,
                  .obeys_gitignore = has_option(work->given, OPTION_GITIGNORE),
                  .kept_folders = &self->old.by_name,
                  .archive = &self->archive,
                  .follows_links = has_option(work->given, OPTION_DEREFERENCE),
                  .stays_on_file_system = has_option(work->given, OPTION_ONE_FILE_SYSTEM),
                  .skips_caches = has_option(work->given, OPTION_EXCLUDE_CACHES)},
        .chosen = &self->chosen,
        .archive_leaf = self->archive_leaf,
        .threads = work->allowed.threads,
        .log = work->log};
    if (scope.rules.base < 0)
        return fail_errno(why, "cannot enter %s", work->last_folder);
    note_second_operand(self);
    work->terminal.bytes_expected = 2 * work->terminal.bytes_done;
    const bool ok =
        choose_roots(self, &scope, why) && snapshot_from_disk(&self->now, &scope, &self->old, why);
    if (ok)
        note_wrong_place(self);
    array_free(&scope.roots);
    close(scope.rules.base);
    return ok;
}

static bool read_both(comparison *self, failure *why)
{
    session *work = self->work;
    const arguments *given = work->given;
    const char *path = given->operands.items[0];
    const text_list versions = given->values[OPTION_AT];
    const char *other = option_text(given, OPTION_AGAINST);
    other = other == NULL && versions.count > 1 ? path : other;
    if (versions.count > 2 || given->values[OPTION_DIRECTORY].count + (other != NULL) > 1)
        return fail(
            why, FAILURE_REFUSED,
            "diff compares with one thing: a folder (-C), an archive (--against), or another "
            "version (a second --at)");
    if (!session_prepare_work(work, why) || !session_read_names(work, 1, why) ||
        !selection_start(&self->chosen, work->names, has_option(given, OPTION_LITERAL),
                         work->excluded, why) ||
        !read_archive(self, &self->old, path, versions.count > 0 ? versions.items[0] : NULL, why) ||
        !(other != NULL ? read_archive(self, &self->now, other,
                                       versions.count > 1 ? versions.items[1] : NULL, why)
                        : read_disk(self, why)))
        return false;
    return reading_check_patterns(work, &self->chosen, why);
}

static exit_status run(session *work)
{
    const bool has_metadata = has_option(work->given, OPTION_METADATA);
    comparison self = {
        .work = work, .old.has_metadata = has_metadata, .now.has_metadata = has_metadata};
    differences found = {0};
    failure why;
    const bool ok = read_both(&self, &why) && differences_find(&found, &self.old, &self.now, &why);
    if (ok)
        warn_of_unchecked(work->log, &found);
    const bool has_trouble = (ok ? terminal_status(&work->terminal)
                                 : terminal_fatal(&work->terminal, &why)) != EXIT_ALL_DONE;
    const exit_status status = has_trouble               ? EXIT_TROUBLE
                               : found.changes.count > 0 ? EXIT_DIFFERENT
                                                         : EXIT_SAME;
    if (has_option(work->given, OPTION_JSON)) {
        print_differences_json(&work->json, &found, has_metadata);
        json_boolean(&work->json, "same", status == EXIT_SAME);
    } else if (status != EXIT_SAME) {
        print_differences(&found, has_metadata);
    } else if (work->terminal.on_terminal) {
        report_note(work->log, "no differences in %s", format_entries(self.old.items.count).text);
    }
    differences_free(&found);
    own_files_free(&self.archive);
    selection_free(&self.chosen);
    snapshot_free(&self.old);
    snapshot_free(&self.now);
    return status;
}

const command diff_command = {
    .name = "diff",
    .operands = "ARCHIVE [PATTERN...]",
    .min_operands = 1,
    .max_operands = MANY_OPERANDS,
    .summary = "Compare an archive with the disk, or with another archive",
    .examples = "  pleat diff photos.zip && rm -r photos     (0: the same; 1: not; 2: trouble)\n"
                "  pleat diff site.zip --against site.tar.gz\n"
                "  pleat diff backup.pleat --at -2 --at -1\n"
                "  pleat diff backup.pleat --metadata -C restored\n",
    .main_options = {OPTION_DIRECTORY, OPTION_AGAINST, OPTION_AT, OPTION_METADATA, OPTION_EXCLUDE,
                     OPTION_GITIGNORE, OPTION_STRIP_COMPONENTS, OPTION_JSON},
    .other_options = {SELECTION_OPTIONS, OPTION_DEREFERENCE, OPTION_ONE_FILE_SYSTEM,
                      OPTION_EXCLUDE_CACHES, OPTION_ENCODING, OPTION_PASSWORD_FILE, KEY_OPTIONS},
    .repeatable = OPTION_AT,
    .empty_json = {{"differences", JSON_EMPTY_ARRAY}, {"same", JSON_FALSE}},
    .run = run,
};
