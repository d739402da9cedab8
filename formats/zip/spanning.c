#include "formats/zip/spanning.h"

#include "formats/zip/compose.h"
#include "formats/zip/header.h"

enum { MIN_PART_SIZE = 64 << 10 }; /* APPNOTE 8.5.1 */
/* Info-ZIP's zip, which is how its users join parts, copies data in steps of this size. Where a
 * step ends just with a part, it drops the rest of that entry in silence. */
enum { INFO_ZIP_STEP = 16 << 10 };
enum { MARK_SIZE = 4, END_MAX_SIZE = END64_SIZE + LOCATOR_SIZE + END_SIZE };

bool zip_span_begin(output *out, failure *why)
{
    if (out->parts->part_size < MIN_PART_SIZE)
        return fail(why, FAILURE_REFUSED, "the parts of a ZIP file must have at least 64K");
    out->parts->part_size -= out->parts->part_size % INFO_ZIP_STEP == 0;
    uint8_t mark[MARK_SIZE];
    put32(mark, SPANNING_SIGNATURE);
    return output_write(out, mark, sizeof mark, why);
}

/* The parts that pending bytes will start are full ones. */
static zip_place locate(const split_storage *parts, uint64_t offset)
{
    const size_t number = volumes_part_at(&parts->written, offset);
    const uint64_t within = offset - parts->written.parts.items[number].start;
    return (zip_place){(uint16_t)(number + within / parts->part_size), within % parts->part_size};
}

static bool make_room(output *out, size_t size, failure *why)
{
    split_storage *parts = out->parts;
    if (size > parts->part_size)
        return fail(why, FAILURE_REFUSED, "a header of %zu bytes needs larger parts", size);
    return locate(parts, out->position).offset + size <= parts->part_size ||
           (output_flush(out, why) && parts->cut(parts, why));
}

/* The first byte of the data stays with the header, for the sake of Info-ZIP's steps. */
bool zip_span_make_room(output *out, size_t header_size, failure *why)
{
    return make_room(out, header_size + 1, why);
}

/* Readers that go through a ZIP file from its start stumble over the mark. So the first header
 * moves into its place, and fills the gap with an empty extra field. */
static bool remove_mark(output *out, buffer *header, bool *has_moved, failure *why)
{
    if (out->position == MARK_SIZE)
        return output_rewind(out, 0, why);
    source *written = &out->parts->storage.source;
    uint8_t fixed[LOCAL_SIZE];
    if (!output_flush(out, why) || !source_read(written, MARK_SIZE, fixed, sizeof fixed, why))
        return false;
    const size_t size = zip_local_size(fixed);
    const size_t extra_size = (size_t)get16(fixed + LOCAL_EXTRA_LENGTH) + MARK_SIZE;
    *has_moved = extra_size <= OVERFLOW_16;
    if (!*has_moved)
        return true;
    if (!buffer_reserve(header, size + MARK_SIZE, why) ||
        !source_read(written, MARK_SIZE, header->data, size, why))
        return false;
    put16(header->data + LOCAL_EXTRA_LENGTH, (uint16_t)extra_size);
    put32(header->data + size, 0);
    return output_patch(out, 0, header->data, size + MARK_SIZE, why);
}

/* Counts the headers on each disk as they come, since the end record wants those of its own. */
static bool advance(output *out, size_t size, zip_extent *directory, failure *why)
{
    if (!make_room(out, size, why))
        return false;
    const zip_place here = locate(out->parts, out->position);
    if (directory->size == 0)
        directory->start = here;
    if (here.disk != directory->end.disk)
        directory->count_on_last_disk = 0;
    directory->end = here;
    return true;
}

static bool write_headers(output *out, span records, bool has_first_moved, buffer *header,
                          zip_extent *directory, failure *why)
{
    for (size_t at = 0; at < records.size; at += zip_central_size(records.data + at)) {
        const uint8_t *record = records.data + at;
        zip_header old;
        zip_parse_central(record, &old);
        const zip_entry member = {.entry = {.size = old.size, .packed_size = old.packed_size},
                                  .record = record};
        const uint64_t offset = has_first_moved && old.offset == MARK_SIZE ? 0 : old.offset;
        header->size = 0;
        if (!compose_moved_central(header, &member, locate(out->parts, offset), why) ||
            !advance(out, header->size, directory, why) ||
            !output_write(out, header->data, header->size, why))
            return false;
        directory->size += header->size;
        directory->count_on_last_disk++;
    }
    header->size = 0;
    return true;
}

/* What the end records take, if they need no ZIP64 record for the place of the directory. */
static size_t end_size(uint64_t count, uint64_t part_size, span comment)
{
    return (count < OVERFLOW_16 && part_size <= OVERFLOW_32 ? END_SIZE : END_MAX_SIZE) +
           comment.size;
}

bool zip_span_finish(output *out, span directory, uint64_t count, span comment, failure *why)
{
    const uint64_t part_size = out->parts->part_size;
    const size_t end = end_size(count, part_size, comment);
    const bool is_one_part = out->position + directory.size + end <= part_size;
    zip_extent written = {.count = count};
    buffer header = {0};
    bool has_first_moved = false;
    const bool ok = (!is_one_part || remove_mark(out, &header, &has_first_moved, why)) &&
                    write_headers(out, directory, has_first_moved, &header, &written, why) &&
                    advance(out, end, &written, why) &&
                    compose_end(&header, &written, comment, why) &&
                    output_write(out, header.data, header.size, why);
    buffer_free(&header);
    return ok;
}
