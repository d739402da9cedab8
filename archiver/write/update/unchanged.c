#include "archiver/write/update/unchanged.h"

#include "archiver/names/paths.h"
#include "formats/base/crc32.h"
#include "formats/base/digest.h"

#include <unistd.h>

enum { COMPARE_STEP = 1 << 20, DOS_TIME_STEP = 2 };

#define NANOSECONDS_PER_SECOND INT64_C(1000000000)

/* The kernel stamps files from a clock that lags by up to 10 ms, and exFAT rounds by as much. */
#define CLOCK_SLACK (NANOSECONDS_PER_SECOND / 50)

/* Compares the file with the `expected` digest if there is one, else with the entry's CRC-32. */
static bool has_same_bytes(comparison *compare, const entry *old, const uint8_t *expected,
                           const disk_file *file)
{
    failure ignored;
    buffer *piece = &compare->scratch;
    const int fd = disk_open(compare->settings, file, &ignored);
    bool ok = fd >= 0;
    uint32_t crc32 = 0;
    digest_state state;
    digest_start(&state);
    for (uint64_t at = 0; ok && at < file->size; at += COMPARE_STEP) {
        ok = disk_read_piece(fd, at, min_size(COMPARE_STEP, file->size - at), piece, &ignored);
        if (ok && expected != NULL)
            digest_update(&state, piece->data, piece->size);
        else if (ok)
            crc32 = crc32_update(crc32, piece->data, piece->size);
    }
    if (fd >= 0)
        close(fd);
    uint8_t digest[DIGEST_SIZE];
    digest_finish(&state, digest);
    return ok &&
           (expected != NULL ? memcmp(digest, expected, DIGEST_SIZE) == 0 : crc32 == old->crc32);
}

static bool has_same_target(comparison *compare, const entry *old, const disk_file *link)
{
    failure ignored;
    const buffer *target = &compare->scratch;
    if (!disk_read_whole(compare->settings, link, 0, &compare->scratch, &ignored, &ignored))
        return false;
    return old->link_target != NULL
               ? span_is(span_of_buffer(target), old->link_target)
               : old->has_crc32 && crc32_update(0, target->data, target->size) == old->crc32;
}

static bool has_same_content(comparison *compare, const entry *old, const disk_file *file)
{
    if (old->type == ENTRY_SYMLINK)
        return has_same_target(compare, old, file);
    if (old->type != ENTRY_FILE || file->size == 0)
        return true;
    const catalog *entries = compare->old;
    const uint8_t *digest = entries->digest_of != NULL && !entry_is_sparse(old)
                                ? entries->digest_of(entries, old)
                                : NULL;
    return (digest != NULL || old->has_crc32) && has_same_bytes(compare, old, digest, file);
}

static bool is_same_text(const char *a, const char *b)
{
    return a == NULL || b == NULL ? a == b : strcmp(a, b) == 0;
}

static bool has_attribute(const metadata *of, const attribute *wanted)
{
    for (const attribute *at = of->attributes; at < of->attributes + of->attribute_count; at++) {
        if (strcmp(at->name, wanted->name) == 0)
            return spans_equal(at->value, wanted->value);
    }
    return false;
}

static bool is_same_metadata(const metadata *old, const metadata *now)
{
    for (size_t i = 0; i < now->attribute_count; i++) {
        if (!has_attribute(old, &now->attributes[i]))
            return false;
    }
    return old->attribute_count == now->attribute_count && old->user_id == now->user_id &&
           old->group_id == now->group_id && is_same_text(old->access_acl, now->access_acl) &&
           is_same_text(old->default_acl, now->default_acl) && old->special == now->special &&
           old->device_major == now->device_major && old->device_minor == now->device_minor;
}

static bool has_same_holes(const metadata *old, const metadata *now)
{
    return old->is_sparse == now->is_sparse && old->region_count == now->region_count &&
           (old->region_count == 0 ||
            memcmp(old->regions, now->regions, old->region_count * sizeof *old->regions) == 0);
}

bool is_same_description(const entry *old, const entry *now)
{
    static const metadata none;
    const metadata *before = old->metadata != NULL ? old->metadata : &none;
    const metadata *after = now->metadata != NULL ? now->metadata : &none;
    return old->type == now->type && (old->type != ENTRY_FILE || old->size == now->size) &&
           old->mode == now->mode && old->mtime == now->mtime &&
           old->mtime_nanoseconds == now->mtime_nanoseconds &&
           is_same_text(old->link_target, now->link_target) && is_same_metadata(before, after) &&
           has_same_holes(before, after);
}

/* A new owner or ACL leaves the time of modification as it was. */
static bool has_same_metadata(comparison *compare, const metadata *old, const disk_file *file)
{
    arena pool = {0};
    metadata now;
    failure ignored;
    const bool is_same =
        disk_read_metadata(compare->settings, &compare->reader, file, -1, &pool, &now, &ignored) &&
        is_same_metadata(old, &now);
    arena_free(&pool);
    return is_same;
}

comparison comparison_start(const pack_settings *settings, const catalog *old)
{
    return (comparison){
        .settings = settings,
        .old = old,
        .written_at = settings->target->exists ? archive_file_written_at(settings->target) : 0,
        .reader = {.wanted = pack_metadata_wanted(settings)}};
}

/* A time in the future comes from a clock that was wrong, and proves nothing. */
static int64_t last_check_of(const comparison *compare, const entry *old)
{
    const int64_t time =
        compare->old->checked_at != NULL ? compare->old->checked_at(old) : compare->written_at;
    return time > 0 && time <= nanoseconds_of(compare->settings->started) ? time : 0;
}

/* No program can set a ctime back. A ctime of whole seconds may be up to two seconds early. */
static bool is_older_than_check(const comparison *compare, const entry *old, const disk_file *file)
{
    const int64_t slack =
        CLOCK_SLACK +
        (file->ctime % NANOSECONDS_PER_SECOND == 0 ? DOS_TIME_STEP * NANOSECONDS_PER_SECOND : 0);
    return file->ctime < last_check_of(compare, old) - slack;
}

/* A format that records when it looked at a file records the file's time exactly. */
static bool may_be_same_time(const comparison *compare, const entry *old, const entry *now)
{
    if (compare->old->checked_at != NULL)
        return old->mtime == now->mtime && old->mtime_nanoseconds == now->mtime_nanoseconds;
    return (old->mtime_nanoseconds % 100 == 0 ||
            old->mtime_nanoseconds == now->mtime_nanoseconds) &&
           old->mtime > now->mtime - DOS_TIME_STEP && old->mtime <= now->mtime + DOS_TIME_STEP;
}

bool comparison_preview(comparison *compare, const entry *old, const disk_file *file, failure *why)
{
    /* A file that differs from its entry, and yet has not been touched since they were compared, is
     * another file: the source is another folder than last time. */
    const entry now = disk_file_entry(file);
    compare->distrusts_ctimes |= (old->size != now.size || !may_be_same_time(compare, old, &now)) &&
                                 is_older_than_check(compare, old, file);
    /* Renaming a folder sets its ctime alone, and leaves those of its files as they were. */
    const int64_t checked = last_check_of(compare, old);
    const int64_t modified =
        nanoseconds_of((struct timespec){(time_t)file->mtime, file->mtime_nanoseconds});
    return !S_ISDIR(file->mode) || file->ctime < checked || modified >= checked ||
           name_table_set(&compare->moved_folders, file->name,
                          name_is_dot(file->name) ? 0 : strlen(file->name), 0, why);
}

static bool may_have_changed(const comparison *compare, const entry *old, const disk_file *file)
{
    if (compare->distrusts_ctimes || !is_older_than_check(compare, old, file))
        return true;
    for (const char *end = file->name; compare->moved_folders.count > 0 && end != NULL;
         end = strchr(end + 1, '/')) {
        if (name_table_find(&compare->moved_folders, file->name, (size_t)(end - file->name)) !=
            NULL)
            return true;
    }
    return false;
}

/* The content decides where the file was touched since its last check, and where the recorded time
 * is too coarse to tell or is not the file's own. */
bool is_unchanged(comparison *compare, const entry *old, const disk_file *file)
{
    const pack_settings *settings = compare->settings;
    const entry now = pack_normalise(settings, disk_file_entry(file));
    if (old->type != now.type || old->size != now.size ||
        (old->has_mode && old->mode != now.mode) ||
        (compare->old->keeps_metadata && old->metadata != NULL &&
         !has_same_metadata(compare, old->metadata, file)))
        return false;
    if (old->mtime == now.mtime && old->mtime_nanoseconds == now.mtime_nanoseconds)
        return (!settings->is_reproducible && !may_have_changed(compare, old, file)) ||
               has_same_content(compare, old, file);
    return may_be_same_time(compare, old, &now) && has_same_content(compare, old, file);
}

void comparison_free(comparison *compare)
{
    name_table_free(&compare->moved_folders);
    metadata_reader_free(&compare->reader);
    buffer_free(&compare->scratch);
}
