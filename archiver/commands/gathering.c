#include "archiver/commands/gathering.h"

#include "archiver/cli/folders.h"
#include "archiver/names/paths.h"

#include <fcntl.h>
#include <unistd.h>

/* One folder becomes the base, so that messages show paths as they were typed. */
static bool place_paths(gathering *self, session *work, failure *why)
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

/* `counts` says how often each name was given. */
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

/* In zip, "-x a b" leaves out both. Here b is a path to pack, and if another path already brings it
 * along, it was hardly meant as one. */
static bool warn_of_false_exclusions(const gathering *self, session *work, failure *why)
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
            report_warning(&work->log,
                           "%s was packed: -x takes one glob, so to leave it out, give it an -x of "
                           "its own",
                           typed);
    }
    name_table_free(&counts);
    return ok;
}

bool gather_files(gathering *self, writing *out, failure *why)
{
    session *work = out->work;
    const arguments *given = work->given;
    work->names_are_paths = true;
    if (!check_keys_are_used(work, out->old.from.reader, why) ||
        !session_read_names(work, 1, why) || !place_paths(self, work, why))
        return false;
    out->settings.base = self->has_base ? self->base : AT_FDCWD;
    const survey_rules rules = {.base = out->settings.base,
                                .disk_paths = self->disk_paths.items,
                                .excluded = work->excluded,
                                .obeys_gitignore = has_option(given, OPTION_GITIGNORE),
                                .follows_links = out->settings.follows_links,
                                .stays_shallow = has_option(given, OPTION_NO_RECURSE),
                                .takes_special_files =
                                    container_has(out->format->container, KEEPS_SPECIAL_FILES),
                                .own_output = out->target.exists ? &out->target.old : NULL,
                                .threads = work->allowed.threads};
    if (!survey_run(&self->found, work->names, &rules, &work->log, why) ||
        !warn_of_false_exclusions(self, work, why))
        return false;
    work->log.bytes_expected = self->found.total_size;
    out->settings.total_size = out->settings.size_to_code = self->found.total_size;
    out->settings.largest_size = self->found.largest_size;
    return self->found.count > 0 || work->log.problems == 0 ||
           fail(why, FAILURE_REFUSED, "nothing was written, since there is nothing to pack");
}

void gathering_free(gathering *self)
{
    survey_free(&self->found);
    text_list_free(&self->disk_paths);
    if (self->has_base)
        close(self->base);
}
