#include "archiver/operations/input_files.h"

#include "archiver/cli/folders.h"
#include "archiver/fs/long_path.h"
#include "archiver/fs/survey_prefix.h"
#include "archiver/names/paths.h"

#include <fcntl.h>
#include <limits.h>
#include <linux/magic.h>
#include <sys/statfs.h>
#include <unistd.h>

/* The folder of a single -C becomes the base, so that messages show paths as they were typed. */
static bool place_paths(input_files *self, session *work, failure *why)
{
    if (work->given->values[OPTION_DIRECTORY].count == 1) {
        self->base = open(work->last_folder, O_PATH | O_DIRECTORY | O_CLOEXEC);
        self->has_base = self->base >= 0;
        if (!self->has_base)
            return fail_errno(why, "cannot enter %s", work->last_folder);
    }
    for (size_t i = 0; i < work->names.count; i++) {
        const char *folder = self->has_base ? "." : work->folders.items[i];
        if ((i == 0 || folder != work->folders.items[i - 1]) && !self->has_base &&
            access(folder, X_OK) != 0)
            return fail_errno(why, "cannot enter %s", folder);
        const char *path = path_in_folder(folder, work->names.items[i], &work->pool, why);
        if (path == NULL || !text_list_add(&self->disk_paths, path, why))
            return false;
    }
    return true;
}

static char *name_of(session *work, const char *typed, failure *why)
{
    char *name = arena_text(&work->pool, typed, strlen(typed), why);
    if (name != NULL)
        path_to_name(name);
    return name;
}

/* Whether another operand is this name or a folder above it. `counts` has how often each came. */
static bool is_covered(const name_table *counts, const char *name)
{
    for (size_t length = 0;; length += 1 + strcspn(name + length + 1, "/")) {
        const uint32_t *count = name_table_find(counts, name, length);
        if (count != NULL && (name[length] != '\0' || *count > 1))
            return true;
        if (name[length] == '\0')
            return false;
    }
}

/* In zip, "-x a b" leaves out both a and b. Here b is a path to pack, and if another path includes
 * it anyway, the user probably meant to leave it out. */
static bool warn_of_false_exclusions(const input_files *self, session *work, failure *why)
{
    name_table counts = {0};
    bool ok = true;
    for (size_t i = 0; ok && work->after_exclusions.count > 0 && i < work->names.count; i++) {
        const char *name = name_of(work, work->names.items[i], why);
        const uint32_t *count = name != NULL ? name_table_find(&counts, name, strlen(name)) : NULL;
        ok = name != NULL &&
             name_table_set(&counts, name, strlen(name), count != NULL ? *count + 1 : 1, why);
    }
    for (size_t i = 0; ok && i < work->after_exclusions.count; i++) {
        const char *typed = work->after_exclusions.items[i];
        const char *name = name_of(work, typed, why);
        ok = name != NULL;
        if (ok && is_covered(&counts, name) && survey_find(&self->found, name) != NULL)
            report_warning(work->log,
                           "%s was packed: -x takes one glob, so to leave it out, give it an -x of "
                           "its own",
                           typed);
    }
    name_table_free(&counts);
    return ok;
}

/* Whether the path is one like /dev/stdin, or the /dev/fd/63 that the shell gives for <(...). */
static bool stands_for_descriptor(int base, const char *path)
{
    char target[PATH_MAX] = "";
    struct statfs system;
    const int fd = long_open(base, path, O_PATH | O_NOFOLLOW);
    const bool is_in_proc =
        fd >= 0 && fstatfs(fd, &system) == 0 && system.f_type == PROC_SUPER_MAGIC;
    if (fd >= 0)
        close(fd);
    return is_in_proc || (long_readlink(base, path, target, sizeof target - 1) > 0 &&
                          strstr(target, "self/fd/") != NULL);
}

/* Whoever names a pipe wants what it carries, and would get an entry without data. Beside other
 * paths, as after `*`, a FIFO of the file system may be meant as itself. */
static bool check_for_pipe(session *work, const pack_settings *settings, const char *typed,
                           const char *path, failure *why)
{
    struct stat own;
    struct stat target;
    if (long_stat(settings->base, path, &own, AT_SYMLINK_NOFOLLOW) != 0 || S_ISREG(own.st_mode) ||
        S_ISDIR(own.st_mode) || long_stat(settings->base, path, &target, 0) != 0 ||
        S_ISDIR(target.st_mode) || (settings->follows_links && S_ISREG(target.st_mode)))
        return true;
    const bool is_descriptor = S_ISLNK(own.st_mode) && stands_for_descriptor(settings->base, path);
    if (!(is_descriptor || S_ISFIFO(target.st_mode)) || is_excluded(&work->excluded, typed))
        return true;
    const bool is_operand = text_list_holds(work->given->operands, typed);
    if (is_operand && (is_descriptor || work->names.count == 1))
        return fail(why, FAILURE_REFUSED,
                    "nothing was written: %s is %s, whose data would not be stored; --stdin NAME "
                    "stores what comes on standard input",
                    path, S_ISFIFO(target.st_mode) ? "a pipe" : "a link to a descriptor");
    if (is_operand || is_descriptor)
        report_warning(work->log, "%s: the data that passes through it is not stored", path);
    return true;
}

/* A made-up folder never replaces an old entry, which may have a real folder's mode and owner. */
static bool apply_prefix(input_files *self, const writing *out, failure *why)
{
    const name_prefix *prefix = &out->prefix;
    bool is_present[MAX_NESTING] = {false};
    for (size_t i = 0; i < out->old_entries.count; i++) {
        const entry *old = catalog_at(&out->old_entries, i);
        const entry named = entry_named(name_without_root(old->name));
        const size_t depth = name_component_count(&named);
        if (depth == 0 || depth > prefix->depth ||
            strcmp(named.name, prefix->folders[depth - 1]) != 0)
            continue;
        if (old->type != ENTRY_DIRECTORY)
            return fail(why, FAILURE_REFUSED,
                        "%s is a file or link in the archive, so it cannot be the prefix",
                        named.name);
        is_present[depth - 1] = true;
    }
    return survey_apply_prefix(&self->found, prefix, is_present, out->work->log, why);
}

bool input_files_find(input_files *self, writing *out, failure *why)
{
    session *work = out->work;
    const arguments *given = work->given;
    work->names_are_paths = true;
    if (!check_keys_are_used(work, out->old.from.reader, why) ||
        !archive_file_list_old(&out->target, &self->archive, why) ||
        !session_read_names(work, 1, why) || !place_paths(self, work, why))
        return false;
    out->settings.base = self->has_base ? self->base : AT_FDCWD;
    const survey_rules rules = {
        .walk = {.base = out->settings.base,
                 .excluded = &work->excluded,
                 .obeys_gitignore = has_option(given, OPTION_GITIGNORE),
                 .archive = &self->archive,
                 .follows_links = out->settings.follows_links,
                 .stays_shallow = has_option(given, OPTION_NO_RECURSE),
                 .stays_on_file_system = has_option(given, OPTION_ONE_FILE_SYSTEM),
                 .skips_caches = has_option(given, OPTION_EXCLUDE_CACHES),
                 .takes_dot = out->prefix.path != NULL || writing_records_dot(out)},
        .disk_paths = self->disk_paths.items,
        .takes_special_files = container_has(out->format->container, KEEPS_SPECIAL_FILES),
        .threads = work->allowed.threads};
    for (size_t i = 0; i < work->names.count; i++) {
        if (!check_for_pipe(work, &out->settings, work->names.items[i], self->disk_paths.items[i],
                            why))
            return false;
    }
    if (!survey_run(&self->found, work->names, &rules, work->log, why) ||
        !warn_of_false_exclusions(self, work, why) ||
        (self->stream_name != NULL &&
         !input_stream_add(self->stream_name, out, &self->found, why)) ||
        (out->prefix.path != NULL && !apply_prefix(self, out, why)))
        return false;
    terminal_expect(&work->terminal, self->found.total_size);
    out->settings.total_size = out->settings.size_to_code = self->found.total_size;
    out->settings.largest_size = self->found.largest_size;
    return self->found.count > 0 || work->log->problems == 0 ||
           fail(why, FAILURE_REFUSED, "nothing was written, since there is nothing to pack");
}

bool input_files_pack(writing *out, const disk_file *file, const entry *replaces, failure *why)
{
    if (replaces == NULL && !writing_review_name(out, file->name, why))
        return false;
    if (file->is_made_up) {
        const entry folder = prefix_folder_entry(file->name, file->mtime);
        return out->calls->add_content(out->writer, &folder, (span){0}, why);
    }
    return file->is_stream ? input_stream_pack(file, out, why)
                           : out->calls->add_file(out->writer, file, replaces, why);
}

void input_files_free(input_files *self)
{
    survey_free(&self->found);
    own_files_free(&self->archive);
    array_free(&self->disk_paths);
    if (self->has_base)
        close(self->base);
}
