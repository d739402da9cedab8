#include "archiver/operations/top_level.h"

#include "archiver/cli/folders.h"
#include "archiver/names/paths.h"
#include "archiver/operations/reading.h"

typedef struct top_finder {
    consumer consumer;
    const extract_settings *settings;
    buffer path;
    buffer top;    /* the first component of the first entry */
    bool is_loose; /* some entry does not lie in the folder `top` */
} top_finder;

static admission admit(consumer *base, entry_request *request, failure *why)
{
    top_finder *self = (top_finder *)base;
    const entry *described = request->entry;
    size_t length;
    const char *path = path_to_extract(self->settings, described, &self->path, &length, why);
    if (path == NULL || length == 0)
        return ADMIT_NOT;
    const size_t top = strcspn(path, "/");
    if (self->top.size == 0 && !buffer_append(&self->top, path, top, why))
        return ADMIT_REFUSED;
    self->is_loose |= (top == length && described->type != ENTRY_DIRECTORY) ||
                      top != self->top.size || memcmp(path, self->top.data, top) != 0;
    if (!self->is_loose)
        return ADMIT_NOT;
    failure_set(why, FAILURE_LIMIT, "the rest need not be read");
    return ADMIT_REFUSED;
}

/* Reports nothing, since the extraction will meet any trouble again. After a failure it is true. */
static bool has_loose_entries(session *work, const char *path, text_list patterns,
                              const extract_settings *settings)
{
    top_finder finder = {.consumer = {.admit = admit, .is_ordered = true, .counts_itself = true},
                         .settings = settings};
    const uint64_t problems = work->log->problems;
    reading in;
    failure ignored;
    terminal_flush(&work->terminal);
    work->terminal.is_muted = true;
    const bool was_read = reading_open(&in, work, path, -1, patterns, &ignored) &&
                          reading_unpack(&in, &finder.consumer, &ignored);
    reading_close(&in);
    terminal_flush(&work->terminal);
    work->terminal.is_muted = false;
    work->log->problems = problems;
    if (problems == 0)
        work->terminal.cause.kind = FAILURE_NONE;
    buffer_free(&finder.path);
    buffer_free(&finder.top);
    return finder.is_loose || !was_read;
}

const char *choose_top_level(session *work, text_list patterns, const extract_settings *settings,
                             failure *why)
{
    const char *path = work->given->operands.items[0];
    struct stat status;
    if (strcmp(path, "-") == 0 || (stat(path, &status) == 0 && S_ISFIFO(status.st_mode))) {
        failure_set(why, FAILURE_REFUSED,
                    "a pipe has no name for --one-top-level; name a folder with -C");
        return NULL;
    }
    if (!has_loose_entries(work, path, patterns, settings))
        return settings->folder;
    volume_series series;
    size_t number;
    char whole[PATH_MAX] = "";
    if (volume_series_of(path, &series, &number))
        volume_series_name_whole(&series, whole);
    const char *leaf = path_leaf(has_archive_suffix(whole) ? whole : path);
    const size_t stem = archive_stem_length(leaf);
    /* Without a suffix to drop, the folder would have the very name of the archive. */
    const bool is_usable = stem < strlen(leaf) && strspn(leaf, ".") < stem;
    char name[NAME_MAX + 1];
    snprintf(name, sizeof name, "%.*s%s", (int)(is_usable ? stem : strlen(leaf)), leaf,
             is_usable ? "" : ".out");
    const char *kept = arena_text(&work->pool, name, strlen(name), why);
    return kept != NULL ? path_in_folder(settings->folder, kept, &work->pool, why) : NULL;
}
