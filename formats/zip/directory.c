/* Opens an archive through its central directory. */
#include "formats/zip/end_record.h"
#include "formats/zip/layout.h"

#include <stdlib.h>

/* The directory is read in growing steps, so a false size costs no more than the true one. */
enum { FIRST_READ = 4 << 20, SIGNATURE_RECORD = 0x05054B50 /* APPNOTE 4.3.13 */ };

static bool fail_directory(failure *why)
{
    return fail_with_remedy(why, FAILURE_DAMAGED, REMEDY_SALVAGE_TO_EXTRACT,
                            "the directory is damaged");
}

static bool read_more(zip_reader *zip, const zip_end *end, failure *why)
{
    buffer *bytes = &zip->directory;
    const size_t more = min_size(bytes->size + FIRST_READ, end->directory_size - bytes->size);
    if (more == 0)
        return fail_directory(why);
    if (!buffer_reserve(bytes, more, why) ||
        !source_read(&zip->file->source, end->directory_start + bytes->size,
                     bytes->data + bytes->size, more, why))
        return false;
    bytes->size += more;
    return true;
}

/* The records are counted, since the end record's count may have wrapped or been made up. */
static bool load_records(zip_reader *zip, const zip_end *end, size_t *count, failure *why)
{
    const buffer *bytes = &zip->directory;
    *count = 0;
    for (size_t at = 0; at < end->directory_size;) {
        const size_t left = bytes->size - at;
        if (left >= 4 && get32(bytes->data + at) == SIGNATURE_RECORD)
            break;
        if (left >= 4 && get32(bytes->data + at) != CENTRAL_SIGNATURE)
            return fail_directory(why);
        if (left >= CENTRAL_SIZE && left >= zip_central_size(bytes->data + at)) {
            at += zip_central_size(bytes->data + at);
            ++*count;
        } else if (!read_more(zip, end, why)) {
            return false;
        }
    }
    const bool has_overflowed = !end->is_zip64 && *count > OVERFLOW_16 &&
                                (end->count == OVERFLOW_16 || end->count == (*count & OVERFLOW_16));
    return *count == end->count || has_overflowed || fail_directory(why);
}

static uint64_t locate(const zip_reader *zip, const zip_end *end, const zip_header *header)
{
    const uint64_t offset = min_u64(header->offset, INT64_MAX / 2);
    if (!end->is_spanned)
        return offset + end->shift;
    if (header->disk >= zip->file->parts.count)
        return zip->file->size;
    return offset + zip->file->parts.items[header->disk].start;
}

static bool describe_records(zip_reader *zip, const zip_end *end, size_t count, name_decoder *names,
                             failure *why)
{
    zip->count = 0;
    arena_free(&zip->names);
    for (const uint8_t *record = zip->directory.data; zip->count < count; zip->count++) {
        if (name_decoder_has_seen_enough(names))
            break;
        zip_entry *member = &zip->entries[zip->count];
        zip_header header;
        zip_parse_central(record, &header);
        if (!zip_describe(member, &header, names, &zip->names, why))
            return false;
        member->record = record;
        member->entry.has_comment = header.comment.size > 0;
        member->offset = locate(zip, end, &header);
        record += zip_central_size(record);
    }
    return true;
}

static bool read_directory(zip_reader *zip, const char *path, name_decoder *names, failure *why)
{
    volumes *file = zip->file;
    zip_end end;
    size_t count;
    if (!zip_find_end(file, path, &end, why) || !load_records(zip, &end, &count, why) ||
        !buffer_reserve(&zip->comment, end.comment_size, why) ||
        !source_read(&file->source, end.comment_start, zip->comment.data, end.comment_size, why))
        return false;
    zip->comment.size = end.comment_size;
    zip->data_end = end.directory_start;
    zip->end = end.comment_start + end.comment_size;
    zip->is_shifted = end.shift > 0;
    zip->entries = calloc(count + 1, sizeof *zip->entries);
    if (zip->entries == NULL)
        return fail_memory(why);
    if (count * sizeof *zip->entries >= LARGE_BUFFER)
        prefer_huge_pages(zip->entries, count * sizeof *zip->entries);

    name_decoder_begin_first_pass(names);
    if (!describe_records(zip, &end, count, names, why) ||
        (name_decoder_end_first_pass(names) && !describe_records(zip, &end, count, names, why)))
        return false;
    if (end.offsets_wrap)
        zip_unwrap_offsets(zip);
    return zip_set_limits(zip, why);
}

bool zip_open(zip_reader *zip, volumes *file, const char *path, name_decoder *names, failure *why)
{
    *zip = (zip_reader){.file = file};
    const bool ok = read_directory(zip, path, names, why);
    return volumes_check_reads(file, why) && ok;
}

void zip_close(zip_reader *zip)
{
    free(zip->entries);
    buffer_free(&zip->comment);
    buffer_free(&zip->directory);
    arena_free(&zip->names);
    *zip = (zip_reader){0};
}
