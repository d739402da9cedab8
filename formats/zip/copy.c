#include "formats/zip/copy.h"

#include "formats/zip/alignment.h"
#include "formats/zip/compose.h"
#include "formats/zip/rename.h"
#include "formats/zip/spanning.h"

static bool list_copy(zip_writer *zip, const zip_entry *member, failure *why)
{
    zip->count++;
    if (zip->revisits_entries || zip->out->parts != NULL)
        return compose_moved_central(&zip->directory, member, (zip_place){0, zip->out->position},
                                     why);
    const copied_run own = {member, member + 1, zip->out->position - member->offset,
                            zip->directory.size};
    const bool is_first = zip->copied_runs.count == 0;
    copied_run *last = is_first ? NULL : array_last(&zip->copied_runs);
    if (is_first || last->end != member || last->shift != own.shift || last->place != own.place)
        return array_push(&zip->copied_runs, own, why);
    last->end++;
    return true;
}

/* The size of the member's local header. */
static bool measure_header(volumes *file, const zip_entry *member, size_t *size, failure *why)
{
    uint8_t fixed[LOCAL_SIZE];
    if (!source_read(&file->source, member->offset, fixed, sizeof fixed, why))
        return false;
    *size = zip_local_size(fixed);
    return (get32(fixed) == LOCAL_SIGNATURE && *size <= member->limit - member->offset) ||
           fail(why, FAILURE_DAMAGED, "%s is damaged: its local header is missing",
                member->entry.name);
}

static bool read_header(volumes *file, const zip_entry *member, buffer *header, failure *why)
{
    size_t size;
    if (!measure_header(file, member, &size, why) || !buffer_reserve(header, size, why) ||
        !source_read(&file->source, member->offset, header->data, size, why))
        return false;
    header->size = size;
    return true;
}

/* Sets `size` to that of the header as it was. */
static bool copy_aligned_header(zip_writer *zip, volumes *file, const zip_entry *member,
                                size_t *size, failure *why)
{
    if (!read_header(file, member, &zip->header, why))
        return false;
    *size = zip->header.size;
    return zip_align_header(&zip->header, &member->entry, zip->out->position, why) &&
           zip_write_header(zip, why);
}

static bool check_extent(const zip_entry *member, failure *why)
{
    return (!member->overlaps &&
            member->limit - member->offset >= LOCAL_SIZE + member->entry.packed_size) ||
           fail(why, FAILURE_DAMAGED, "%s is damaged: its data is not where it should be",
                member->entry.name);
}

/* Copies all that follows the first `done` bytes of the member. */
static bool copy_rest(zip_writer *zip, volumes *file, const zip_entry *member, size_t done,
                      failure *why)
{
    return output_copy(zip->out, file, member->offset + done, member->limit - member->offset - done,
                       why);
}

bool zip_copy_entry(zip_writer *zip, const zip_reader *from, const zip_entry *member, failure *why)
{
    size_t header_size;
    size_t copied = 0;
    return check_extent(member, why) &&
           (zip->out->parts == NULL || (measure_header(from->file, member, &header_size, why) &&
                                        zip_span_make_room(zip->out, header_size, why))) &&
           list_copy(zip, member, why) &&
           (!zip_needs_alignment(zip, &member->entry) ||
            copy_aligned_header(zip, from->file, member, &copied, why)) &&
           copy_rest(zip, from->file, member, copied, why);
}

bool zip_copy_renamed(zip_writer *zip, const zip_reader *from, const zip_entry *member,
                      const char *name, failure *why)
{
    buffer local = {0};
    buffer central = {0};
    bool ok = check_extent(member, why) && read_header(from->file, member, &local, why) &&
              zip_rename_header(&zip->header, local.data, member, name, why) &&
              zip_rename_header(&central, member->record, member, name, why) &&
              (zip->out->parts == NULL || zip_span_make_room(zip->out, zip->header.size, why));
    zip_entry renamed = *member;
    renamed.record = central.data;
    zip->count++;
    ok =
        ok &&
        compose_moved_central(&zip->directory, &renamed, (zip_place){0, zip->out->position}, why) &&
        zip_write_header(zip, why) && copy_rest(zip, from->file, member, local.size, why);
    buffer_free(&local);
    buffer_free(&central);
    return ok;
}
