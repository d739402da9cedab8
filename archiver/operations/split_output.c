#include "archiver/operations/split_output.h"

#include "archiver/containers/parts.h"

#include <inttypes.h>
#include <stdio.h>
#include <strings.h>

/* A smaller size has lost its unit. */
enum { MIN_PART_SIZE = 1 << 10 };
/* The largest file of FAT32 is one byte short of this, and whoever asks for 4G means that. */
#define FAT32_LIMIT (UINT64_C(4) << 30)

const char *split_output_name(session *work, const char *typed, failure *why)
{
    const volume_series series = volume_series_numbered(typed);
    char whole[PATH_MAX];
    volume_series_name_whole(&series, whole);
    return arena_text(&work->pool, whole, strlen(whole), why);
}

bool split_output_claim(writing *out, failure *why)
{
    const char *path = out->settings.path;
    const uint64_t size = option_number(out->work->given, OPTION_VOLUME_SIZE, 0);
    if (size < MIN_PART_SIZE)
        return fail(why, FAILURE_REFUSED,
                    "--volume-size takes at least 1K, as in 25M or 4G; not %" PRIu64 " bytes",
                    size);
    const bool spans = container_has(out->format->container, SPANS_PARTS);
    const char *suffix = strrchr(path, '.');
    if (spans && (suffix == NULL || strcasecmp(suffix, ".zip") != 0))
        return fail(why, FAILURE_REFUSED,
                    "other tools find the parts of a ZIP file only if its name ends in .zip");
    const part_plan plan = {.series =
                                spans ? volume_series_spanned(path) : volume_series_numbered(path),
                            .part_size = size - (size == FAT32_LIMIT),
                            .ends_with_whole = spans};
    if (!archive_file_claim_parts(&out->target, path, out->intent, &plan, why))
        return false;
    const open_settings settings = reading_open_settings(out->work);
    out->target.has_old_set = begins_split_archive(&plan.series, &settings);
    return true;
}

bool fail_split_update(failure *why)
{
    return fail(why, FAILURE_UNSUPPORTED,
                "a split archive cannot be changed; 'pleat convert' joins it into one");
}

bool split_output_heed_old(writing *out, failure *why)
{
    const open_settings settings = reading_open_settings(out->work);
    const archive_file *file = &out->target;
    char path[PATH_MAX];
    if (out->intent == WRITE_UPDATE)
        return find_part_for_name(out->settings.path, &settings, path) != SEVERAL_PARTS ||
               fail_split_update(why);
    const volume_series numbered = volume_series_numbered(out->settings.path);
    volume_series_name(&numbered, numbered.first, path);
    /* `convert`, whose archive comes last, is how parts are joined. */
    if (!file->is_stream && out->work->given->operands.items[0] == out->settings.path &&
        strcmp(path, out->settings.path) != 0 && begins_split_archive(&numbered, &settings))
        report_warning(out->work->log, "%s and the parts after it stay, and hold an older archive",
                       path);
    if (!file->exists || file->is_stream)
        return true;
    snprintf(path, sizeof path, "%s/%s", file->folder_path, file->leaf);
    const volume_series series = volume_series_spanned(path);
    out->target.has_old_set = is_last_spanned_part(path, &series, &settings);
    return !file->has_old_set || archive_file_claim_leading_parts(&out->target, &series, why);
}
