/* Checks a recogniser and its encoder or unwrapper on damaged copies of the author's files.
 *
 * They parse whatever a user packs. recognise() may say what it likes of a damaged file, within the
 * ranges, and encode() may decline it. But a part that is accepted must come back exactly.
 *
 * Headers decide most, so the damage is dense at the start of a file and ever sparser behind. Each
 * copy goes to recognise(), which is quick. Of a large file, only some copies are also coded. */
#include "archiver/conformance/checks.h"
#include "archiver/conformance/recognition.h"
#include "archiver/conformance/segment_walk.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>

enum {
    DENSE_START = 128, /* each of a file's first bytes is tried */
    DENSE_END = 8,     /* and each of its last */
    SPARSE_GROWTH = 8, /* in between, a step is this fraction of the position */
    /* An unwrapper cuts each copy from its start, so it gets no more of a file than this. */
    LONGEST_TO_UNWRAP = 8 << 20
};

static uint64_t next_position(uint64_t at, uint64_t size)
{
    if (at < DENSE_START || size - at <= DENSE_END)
        return at + 1;
    return min_u64(at + at / SPARSE_GROWTH + 1, size - DENSE_END);
}

/* The formatted text says what the damage is. */
__attribute__((format(printf, 3, 4))) static void try_copy(rig *test, sample_file copy,
                                                           const char *format, ...)
{
    char damage[LOG_TEXT_SIZE / 4];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(damage, sizeof damage, format, arguments);
    va_end(arguments);
    char name[LOG_TEXT_SIZE];
    snprintf(name, sizeof name, "%s %s", copy.name, damage);
    copy.name = name;

    recognise_file(test, &copy, ARRIVAL_FROM_PIPE);
    if (!recognise_file(test, &copy, ARRIVAL_FROM_DISK))
        return;
    if (rig_takes_case(test, min_size(test->file.part_size, sample_file_size(&copy))))
        try_outer_parts(test, &copy, ARRIVAL_FROM_DISK);
}

static void cut_short(rig *test, const sample_file *file)
{
    sample_file copy = *file;
    for (uint64_t size = 1; size < file->disk_size; size = next_position(size, file->disk_size)) {
        copy.disk_size = size;
        try_copy(test, copy, "cut to %" PRIu64, size);
    }
}

static void alter_byte(rig *test, const sample_file *file, uint64_t at, uint64_t *state)
{
    buffer byte = sample_file_read(test, file, at, 1);
    const uint8_t kept = byte.data[0];
    buffer_free(&byte);
    const uint8_t values[] = {kept ^ (uint8_t)(1U << sample_random(state, 8)), 0, UINT8_MAX};
    sample_file copy = *file;
    copy.altered_at = at;
    for (size_t i = 0; i < COUNT_OF(values); i++) {
        copy.flipped_bits = kept ^ values[i];
        if (copy.flipped_bits != 0)
            try_copy(test, copy, "with byte %" PRIu64 " changed from 0x%02X to 0x%02X", at, kept,
                     values[i]);
    }
}

static void append_bytes(rig *test, const sample_file *file, sample_kind kind, size_t size)
{
    char name[LOG_TEXT_SIZE];
    snprintf(name, sizeof name, "%s with %zu more of %s", file->name, size, sample_name(kind));
    sample_file copy = *file;
    copy.name = name;
    copy.tail = sample_make(test, kind, size);
    try_outer_parts(test, &copy, ARRIVAL_FROM_DISK);
    buffer_free(&copy.tail);
}

/* Tries the last part of a copy, which its tail has replaced. */
static void try_overwritten(rig *test, const sample_file *copy)
{
    if (test->unwrapper != NULL)
        try_outer_segments(test, copy);
    else
        try_part(test, copy, copy->disk_size);
}

/* Another program may write to a file while it is packed, so a part need not fit the note. */
static void change_after_recognition(rig *test, const sample_file *file)
{
    if (!recognise_file(test, file, ARRIVAL_FROM_DISK))
        return;
    char name[LOG_TEXT_SIZE];
    snprintf(name, sizeof name, "%s, which was overwritten after recognise()", file->name);
    const uint64_t last = part_start(test, file->disk_size - 1);
    sample_file copy = {.name = name, .fd = file->fd};
    copy.tail = sample_make(test, SAMPLE_NOISE, min_size(test->file.part_size, file->disk_size));
    try_overwritten(test, &copy);
    if (last > 0) {
        copy.disk_size = last;
        copy.tail.size = (size_t)(file->disk_size - last);
        try_overwritten(test, &copy);
    }
    buffer_free(&copy.tail);
}

void check_damaged_files(rig *test)
{
    uint64_t state = 1;
    for (size_t i = 0; i < test->census.chosen_count; i++) {
        sample_file file = sample_file_chosen(test, &test->census.chosen[i]);
        if (test->unwrapper != NULL)
            file.disk_size = min_u64(file.disk_size, LONGEST_TO_UNWRAP);
        cut_short(test, &file);
        for (uint64_t at = 0; at < file.disk_size; at = next_position(at, file.disk_size))
            alter_byte(test, &file, at, &state);
        append_bytes(test, &file, SAMPLE_ZEROS, 1);
        append_bytes(test, &file, SAMPLE_ONES, 2);
        append_bytes(test, &file, SAMPLE_NOISE, ODD_PIECE);
        change_after_recognition(test, &file);
        sample_file_close(&file);
    }
}
