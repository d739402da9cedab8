/* An archive in parts, of which some are missing or cut short. With zeros in their place all else
 * is where it belongs, and the loss is damage like any other, which parity may restore. */
#include "archiver/containers/pleat/calls.h"
#include "formats/pleat/open.h"

/* The size that the end record gives the archive; 0 if there is none. */
static uint64_t recorded_size(volumes *file, uint64_t end)
{
    record_header header;
    record_place named;
    failure ignored;
    return read_end_record(&file->source, end, &header, &named, &ignored)
               ? header.offset + END_RECORD_SIZE
               : 0;
}

/* The size that each part but the last must have had; 0 if they are to stay as they are, since
 * other tools can cut parts of several sizes. */
static uint64_t find_part_size(volumes *file)
{
    failure ignored;
    const bool has_all = volumes_check_parts(file, &ignored);
    const uint64_t largest = volumes_part_size(file);
    const uint64_t whole = recorded_size(file, file->size);
    const uint64_t others = file->parts.count - 1;
    const uint64_t before_last = whole - min_u64(whole, array_last(&file->parts)->size);
    if (has_all)
        return before_last == largest * others ? largest : 0;
    /* Where only the last part is left, nothing else tells. A false record must not make the file
     * huge, and parity restores no more than is there. */
    const bool is_credible = whole > file->size && whole / 4 <= file->size;
    return is_credible && before_last % others == 0 ? before_last / others : largest;
}

static bool are_several_archives(volumes *file)
{
    const volume *first = file->parts.items;
    FOR_EACH (part, &file->parts) {
        if (part->start > 0 &&
            (solid_has_signature_at(&file->source, part->start) ||
             (part == first + 1 && recorded_size(file, part->start) == part->start)))
            return true;
    }
    return false;
}

/* Whether the next record behind the first part is of this archive. One in the last part does not
 * count, since it may be that part which is from another set. */
static bool goes_on_as(volumes *file, const archive_id *id)
{
    found_record next;
    scan_next(&file->source, file->size, file->parts.items[1].start, NULL, &next);
    return next.position < array_last(&file->parts)->start &&
           archive_ids_match(&next.header.id, id);
}

/* Any other wrong part is mere damage, but the first record says which archive this is. So a first
 * part from another set is left out, and so are the two if it has changed places with another. */
static void leave_out_wrong_head(volumes *file)
{
    record_header end;
    record_place named;
    failure ignored;
    volume *const first = file->parts.items;
    if (file->parts.count < 3 ||
        !read_end_record(&file->source, file->size, &end, &named, &ignored))
        return;
    record_header head;
    FOR_EACH (part, &file->parts) {
        if (!solid_has_signature_at(&file->source, part->start) ||
            !record_read_header(&file->source, file->size, part->start + SOLID_SIGNATURE_SIZE,
                                &head, &ignored))
            continue;
        const bool is_own = archive_ids_match(&head.id, &end.id);
        if (part == first && is_own)
            return;
        if (part == first ? goes_on_as(file, &end.id) : is_own) {
            first->is_foreign = part->is_foreign = true;
            first->size = part->size = 0;
        }
    }
}

bool solid_lay_out_parts(volumes *file)
{
    const size_t gap = volumes_first_gap(file);
    const uint64_t gap_start = gap < file->parts.count ? file->parts.items[gap].start : file->size;
    if (gap_start > 0 && recorded_size(file, gap_start) == gap_start) {
        volumes_keep_parts(file, gap);
        leave_out_wrong_head(file);
        return true;
    }
    if (file->parts.count == 0 || are_several_archives(file))
        return false;
    const volume *first = file->parts.items;
    const bool has_head = first->size > 0 && solid_has_signature_at(&file->source, 0);
    /* A search for records reads all parts, so it needs a hint. */
    if (!has_head && !solid_has_tail(&file->source, file->size) &&
        strcasestr(first->path, ".pleat") == NULL)
        return false;
    volumes_space_parts(file, find_part_size(file));
    found_record record = {0};
    if (!has_head)
        scan_next(&file->source, file->size, 0, NULL, &record);
    if (record.position == file->size) {
        volumes_space_parts(file, 0);
        return false;
    }
    /* A lack of memory here costs only the name in a warning. */
    failure ignored;
    if (file->parts.count > 1 && array_last(&file->parts)->size == volumes_part_size(file) &&
        recorded_size(file, file->size) == 0)
        volumes_expect_next(file, &ignored);
    return true;
}
