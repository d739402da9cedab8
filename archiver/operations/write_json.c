#include "archiver/operations/write_json.h"

#include "archiver/names/paths.h"

#include <stdio.h>

/* An archive that is up to date keeps all of its entries, whatever was planned for them. */
static uint64_t count_of(const writing *out, action done)
{
    if (out->outcome == OUTCOME_UP_TO_DATE)
        return done == ACTION_KEPT ? out->old_entries.count : 0;
    return out->work->actions.counts[done];
}

/* 0 where the archive has no versions, or was not opened. */
static uint64_t newest_version(const writing *out)
{
    const archive_reader *old = out->old.from.reader;
    return out->outcome == OUTCOME_WRITTEN ? out->totals.version
           : old != NULL                   ? version_count(old)
                                           : 0;
}

static void print_parts(json_writer *json, const writing *out)
{
    const archive_file *file = &out->target;
    if (out->outcome != OUTCOME_WRITTEN || file->part_size == 0) {
        json_null(json, "parts");
        return;
    }
    const char *path = out->settings.path;
    json_begin(json, "parts", JSON_ARRAY);
    for (size_t i = 0; i < file->parts.staged.count; i++) {
        char leaf[PATH_MAX];
        char part[2 * PATH_MAX];
        part_set_name(&file->set, i, file->parts.staged.count, leaf);
        snprintf(part, sizeof part, "%.*s%s", (int)(path_leaf(path) - path), path, leaf);
        json_string(json, NULL, part);
    }
    json_end(json);
}

void write_json_print(const writing *out, exit_status status)
{
    session *work = out->work;
    json_writer *json = &work->json;
    if (!has_option(work->given, OPTION_JSON))
        return;
    json_number(json, "added", count_of(out, ACTION_ADDED));
    json_number(json, "replaced", count_of(out, ACTION_REPLACED));
    json_number(json, "kept", count_of(out, ACTION_KEPT));
    json_number(json, "removed", count_of(out, ACTION_REMOVED));
    /* Each problem is one of a file, except that which has ended the run. */
    json_number(json, "failed", work->log->problems - (status == EXIT_NOTHING_DONE));
    json_number(json, "bytes_read", work->actions.bytes_packed);

    const bool is_written = out->outcome == OUTCOME_WRITTEN;
    const bool had_file = out->target.exists && !out->target.is_stream;
    const uint64_t before = had_file ? (uint64_t)out->target.old.st_size : 0;
    const uint64_t after = is_written ? out->totals.archive_size : before;
    const uint64_t version = newest_version(out);
    json_number_or_null(json, "archive_size", is_written || had_file, after);
    json_signed(json, "growth", (int64_t)after - (int64_t)before);
    json_number_or_null(json, "version", version > 0, version);
    json_boolean(json, "written", is_written);
    print_parts(json, out);
}
