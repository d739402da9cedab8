/* The end record is the last thing in a clean archive, but people send files with data behind it,
 * and its signature also turns up in comments and in archives stored inside. So the search goes
 * backwards, and takes the first record that leads to a directory. */
#include "formats/zip/end_record.h"

#include "formats/sniff.h"
#include "formats/zip/header.h"
#include "formats/zip/spec.h"

enum { FIRST_STEP = 1 << 10, STEP = 64 << 10, MAX_TRAILING = 64 << 20, MAX_CANDIDATES = 20000 };

typedef struct candidate {
    zip_end end;
    uint64_t position; /* of the first end record, which is where the directory should stop */
    uint64_t recorded_start;
    uint32_t disk;
    uint32_t directory_disk;
    bool is_last; /* the file ends with its comment */
    bool is_nested;
} candidate;

static bool peek(volumes *file, uint64_t offset, uint8_t *to, size_t size, uint32_t signature)
{
    failure ignored; /* zip_open() asks the file for read errors */
    return source_read(&file->source, offset, to, size, &ignored) && get32(to) == signature;
}

bool zip_has_signature(volumes *file, uint64_t offset, uint32_t signature)
{
    uint8_t bytes[4];
    return peek(file, offset, bytes, sizeof bytes, signature);
}

/* The locator's offset is wrong after data was put in front, so first look right before it. Its
 * disk counts are ignored, because writers get them wrong. */
static void read_zip64(volumes *file, candidate *found)
{
    uint8_t locator[LOCATOR_SIZE];
    uint8_t record[END64_SIZE];
    if (found->position < LOCATOR_SIZE + END64_SIZE ||
        !peek(file, found->position - LOCATOR_SIZE, locator, sizeof locator, LOCATOR_SIGNATURE))
        return;
    uint64_t position = found->position - LOCATOR_SIZE - END64_SIZE;
    if (!peek(file, position, record, sizeof record, END64_SIGNATURE)) {
        position = get64(locator + LOCATOR_OFFSET);
        if (!peek(file, position, record, sizeof record, END64_SIGNATURE))
            return;
    }
    found->position = position;
    found->disk = get32(record + END64_DISK);
    found->directory_disk = get32(record + END64_DIRECTORY_DISK);
    found->recorded_start = get64(record + END64_DIRECTORY_OFFSET);
    found->end.count = get64(record + END64_COUNT);
    found->end.directory_size = get64(record + END64_DIRECTORY_SIZE);
    found->end.is_zip64 = true;
}

static candidate read_candidate(volumes *file, uint64_t position, const uint8_t *record)
{
    const uint64_t comment_start = position + END_SIZE;
    candidate found = {
        .end = {.count = get16(record + END_COUNT),
                .directory_size = get32(record + END_DIRECTORY_SIZE),
                .comment_start = comment_start,
                .comment_size =
                    min_size(get16(record + END_COMMENT_LENGTH), file->size - comment_start)},
        .position = position,
        .recorded_start = get32(record + END_DIRECTORY_OFFSET),
        .disk = get16(record + END_DISK),
        .directory_disk = get16(record + END_DIRECTORY_DISK),
        .is_last = comment_start + get16(record + END_COMMENT_LENGTH) == file->size,
    };
    read_zip64(file, &found);
    return found;
}

/* Whether a stored entry's payload begins at `offset`. Its header is seldom longer than this. */
static bool follows_stored_header(volumes *file, uint64_t offset)
{
    uint8_t bytes[4096];
    failure ignored;
    const size_t size = min_size(sizeof bytes, offset);
    if (!source_read(&file->source, offset - size, bytes, size, &ignored))
        return false;
    for (size_t at = 0; at + LOCAL_SIZE <= size; at++) {
        if (get32(bytes + at) == LOCAL_SIGNATURE && get16(bytes + at + LOCAL_METHOD) == 0 &&
            zip_local_size(bytes + at) == size - at)
            return true;
    }
    return false;
}

/* A file that begins as an archive, and has another further on, is either two in a row or a
 * truncated one with an archive stored inside. Only the first has an end record between them. */
static bool is_nested(volumes *file, uint64_t shift)
{
    if (shift < LOCAL_SIZE)
        return false;
    if (zip_has_signature(file, 0, LOCAL_SIGNATURE))
        return !zip_has_signature(file, shift - END_SIZE, END_SIGNATURE);
    return follows_stored_header(file, shift);
}

static bool place_directory(volumes *file, candidate *found)
{
    zip_end *end = &found->end;
    if (end->directory_size > found->position)
        return false;
    const uint64_t start = found->position - end->directory_size;
    /* Some writers mark the offset as overflowed, and then leave the ZIP64 record out. */
    if (!end->is_zip64 && found->recorded_start == OVERFLOW_32)
        found->recorded_start = start & OVERFLOW_32;
    const bool is_empty = end->directory_size == 0 && end->count == 0;
    if (start >= found->recorded_start &&
        (is_empty || zip_has_signature(file, start, CENTRAL_SIGNATURE))) {
        end->directory_start = start;
        end->shift = start - found->recorded_start;
        end->offsets_wrap = !end->is_zip64 && end->shift > OVERFLOW_32;
        if (end->offsets_wrap)
            end->shift &= OVERFLOW_32;
        /* Four bytes and some zeros occur by chance, but hardly as the very end of a file. */
        if (is_empty && end->shift > 0 && !found->is_last)
            return false;
        found->is_nested = is_nested(file, end->shift);
        return !found->is_nested;
    }
    end->directory_start = found->recorded_start;
    return found->recorded_start < start &&
           zip_has_signature(file, found->recorded_start, CENTRAL_SIGNATURE);
}

/* A lone file that claims a later disk, and yet begins with an entry, has only counted wrong. */
static bool is_last_part(volumes *file, const candidate *found)
{
    if (found->disk == 0 || found->disk >= OVERFLOW_16 || found->directory_disk > found->disk ||
        !found->is_last || found->end.count > found->end.directory_size)
        return false;
    uint8_t first[CENTRAL_SIZE];
    return !zip_has_signature(file, 0, LOCAL_SIGNATURE) ||
           !peek(file, found->recorded_start, first, sizeof first, CENTRAL_SIGNATURE) ||
           get32(first + CENTRAL_OFFSET) != 0;
}

static bool join_parts(volumes *file, const char *path, candidate *found, failure *why)
{
    zip_end *end = &found->end;
    if (file->parts.count != found->disk + 1) {
        if (path == NULL)
            return fail(why, FAILURE_UNSUPPORTED, "this is the last part of a split archive");
        if (!volumes_join_spanned(file, path, found->disk + 1, why))
            return false;
        end->comment_start += file->parts.items[found->disk].start;
    }
    end->is_spanned = true;
    end->directory_start = file->parts.items[found->directory_disk].start + found->recorded_start;
    if (end->directory_start > file->size ||
        end->directory_size > file->size - end->directory_start)
        return fail(why, FAILURE_DAMAGED, "the directory of this split archive is damaged");
    return true;
}

static bool explain_absence(volumes *file, bool saw_record, bool saw_nested, failure *why)
{
    uint8_t head[6] = {0};
    if (!source_read(&file->source, 0, head, min_size(sizeof head, file->size), why))
        return false;
    if (!saw_nested && sniff_format((span){head, sizeof head}) != FORMAT_ZIP)
        return fail(why, FAILURE_NOT_ARCHIVE, "not an archive of any format that pleat knows");
    failure_set(why, FAILURE_DAMAGED, "%s",
                saw_record ? "the archive is truncated or damaged: its directory is not where it "
                             "should be"
                           : "the archive is truncated: its directory is missing");
    why->remedy = REMEDY_SALVAGE_TO_EXTRACT;
    volumes_blame_part(file, why);
    return false;
}

static bool search(volumes *file, const char *path, buffer *window, zip_end *end, failure *why)
{
    size_t candidates = 0;
    bool saw_nested = false;
    uint64_t stop = file->size;
    for (size_t step = FIRST_STEP; stop >= END_SIZE && file->size - stop < MAX_TRAILING;
         step = STEP) {
        const size_t size = min_size(step, stop);
        if (!buffer_reserve(window, size, why) ||
            !source_read(&file->source, stop - size, window->data, size, why))
            return false;
        for (size_t at = size - END_SIZE + 1; at-- > 0 && candidates < MAX_CANDIDATES;) {
            if (get32(window->data + at) != END_SIGNATURE)
                continue;
            candidates++;
            candidate found = read_candidate(file, stop - size + at, window->data + at);
            const bool is_spanned = is_last_part(file, &found);
            if (is_spanned && !join_parts(file, path, &found, why))
                return false;
            if (is_spanned || place_directory(file, &found)) {
                *end = found.end;
                return true;
            }
            saw_nested |= found.is_nested;
        }
        stop -= size - (END_SIZE - 1);
    }
    return explain_absence(file, candidates > 0, saw_nested, why);
}

bool zip_find_end(volumes *file, const char *path, zip_end *end, failure *why)
{
    buffer window = {0};
    const bool ok = search(file, path, &window, end, why);
    buffer_free(&window);
    return ok;
}
