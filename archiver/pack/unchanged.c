#include "archiver/pack/unchanged.h"

#include "formats/base/crc32.h"

#include <unistd.h>

enum { COMPARE_STEP = 1 << 20, DOS_TIME_STEP = 2 };

static bool has_crc(const pack_settings *settings, const disk_file *file, uint32_t expected,
                    buffer *scratch)
{
    failure ignored;
    const int fd = disk_open(settings, file, &ignored);
    bool ok = fd >= 0;
    uint32_t crc32 = 0;
    for (uint64_t at = 0; ok && at < file->size; at += COMPARE_STEP) {
        ok = disk_read_piece(fd, at, min_size(COMPARE_STEP, file->size - at), scratch, &ignored);
        crc32 = ok ? crc32_update(crc32, scratch->data, scratch->size) : 0;
    }
    if (fd >= 0)
        close(fd);
    return ok && crc32 == expected;
}

static bool has_same_content(comparison *compare, const entry *old, const disk_file *file)
{
    failure ignored;
    if (old->type == ENTRY_FILE)
        return old->has_crc32 && has_crc(compare->settings, file, old->crc32, &compare->scratch);
    return old->type != ENTRY_SYMLINK ||
           (old->link_target != NULL &&
            disk_read_whole(compare->settings, file, 0, &compare->scratch, &ignored, &ignored) &&
            compare->scratch.size == strlen(old->link_target) &&
            memcmp(compare->scratch.data, old->link_target, compare->scratch.size) == 0);
}

static bool is_same_text(const char *a, const char *b)
{
    return a == NULL || b == NULL ? a == b : strcmp(a, b) == 0;
}

static bool has_attribute(const metadata *of, const attribute *wanted)
{
    for (const attribute *at = of->attributes; at < of->attributes + of->attribute_count; at++) {
        if (strcmp(at->name, wanted->name) == 0)
            return at->value.size == wanted->value.size &&
                   (at->value.size == 0 ||
                    memcmp(at->value.data, wanted->value.data, at->value.size) == 0);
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

comparison comparison_start(const pack_settings *settings)
{
    return (comparison){.settings = settings, .reader = {.wanted = pack_metadata_wanted(settings)}};
}

/* Where the recorded time is too coarse to tell, or is not the file's own, the content decides. */
bool is_unchanged(comparison *compare, const entry *old, const disk_file *file)
{
    const pack_settings *settings = compare->settings;
    const entry now = pack_normalise(settings, disk_file_entry(file));
    if (old->type != now.type || old->size != now.size ||
        (old->has_mode && old->mode != now.mode) ||
        (old->metadata != NULL && !has_same_metadata(compare, old->metadata, file)))
        return false;
    if (old->mtime == now.mtime && old->mtime_nanoseconds == now.mtime_nanoseconds &&
        !settings->is_reproducible)
        return true;
    return (old->mtime_nanoseconds % 100 == 0 || old->mtime_nanoseconds == now.mtime_nanoseconds) &&
           old->mtime > now.mtime - DOS_TIME_STEP && old->mtime <= now.mtime + DOS_TIME_STEP &&
           has_same_content(compare, old, file);
}

void comparison_free(comparison *compare)
{
    metadata_reader_free(&compare->reader);
    buffer_free(&compare->scratch);
}
