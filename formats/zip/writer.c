#include "formats/zip/writer.h"

#include "formats/zip/alignment.h"
#include "formats/zip/cipher.h"
#include "formats/zip/compose.h"
#include "formats/zip/pleat_field.h"
#include "formats/zip/spanning.h"

static zip_style style_of(const zip_writer *zip, bool is_open)
{
    return (zip_style){.in_utc = zip->in_utc,
                       .is_streamed = !zip->out->seekable,
                       .has_descriptor = is_open && !zip->out->seekable,
                       .is_zip64 = zip->entry_is_zip64};
}

/* The local header of the entry that was begun last. */
static bool compose_header(zip_writer *zip, const entry *from, zip_style style, failure *why)
{
    return compose_local(&zip->header, from, style, why) &&
           (!zip_needs_alignment(zip, from) ||
            zip_align_header(&zip->header, from, zip->entry_offset, why));
}

static bool start_entry(zip_writer *zip, const entry *from, uint64_t largest_size, bool is_open,
                        failure *why)
{
    zip->entry_offset = zip->out->position;
    zip->entry_is_zip64 = largest_size >= OVERFLOW_32;
    return compose_header(zip, from, style_of(zip, is_open), why) &&
           (zip->out->parts == NULL || zip_span_make_room(zip->out, zip->header.size, why)) &&
           zip_write_header(zip, why);
}

static bool list_entry(zip_writer *zip, const entry *from, span index, bool was_open, failure *why)
{
    zip->count++;
    return compose_central(&zip->directory, from, style_of(zip, was_open), zip->entry_offset, index,
                           why);
}

bool zip_write_entry(zip_writer *zip, const entry *whole, const uint8_t *payload, failure *why)
{
    return start_entry(zip, whole, max_u64(whole->size, whole->packed_size), false, why) &&
           output_write(zip->out, payload, (size_t)whole->packed_size, why) &&
           list_entry(zip, whole, (span){0}, false, why);
}

bool zip_begin_entry(zip_writer *zip, const entry *open, bool may_grow, failure *why)
{
    uint64_t largest = min_u64(open->size, OVERFLOW_32);
    if (may_grow)
        largest += largest / 16;
    return start_entry(zip, open, largest + zip_cipher_overhead(open->cipher), true, why);
}

bool zip_end_entry(zip_writer *zip, const entry *whole, span index, failure *why)
{
    if (!zip->entry_is_zip64 && max_u64(whole->size, whole->packed_size) >= OVERFLOW_32)
        return fail(why, FAILURE_UNSUPPORTED, "an entry grew past 4 GiB while it was written");
    const zip_style style = style_of(zip, true);
    bool ok;
    if (style.has_descriptor) {
        ok = compose_descriptor(&zip->header, whole, style, why) && zip_write_header(zip, why);
    } else {
        ok = compose_header(zip, whole, style, why) &&
             output_patch(zip->out, zip->entry_offset, zip->header.data, zip->header.size, why);
        zip->header.size = 0;
    }
    return ok && list_entry(zip, whole, index, true, why);
}

bool zip_drop_entry(zip_writer *zip, failure *why)
{
    return !zip->out->seekable || output_rewind(zip->out, zip->entry_offset, why);
}

static bool find_payload(zip_writer *zip, uint64_t offset, uint64_t *payload, failure *why)
{
    volumes room;
    uint8_t fixed[LOCAL_SIZE];
    if (!output_flush(zip->out, why) ||
        !source_read(output_written(zip->out, &room), offset, fixed, sizeof fixed, why))
        return false;
    *payload = offset + zip_local_size(fixed);
    return true;
}

bool zip_repeat_entry(zip_writer *zip, const entry *link, size_t record, failure *why)
{
    /* What is read from the record must not move while the directory grows. */
    const size_t room = zip_central_size(zip->directory.data + record) + 4 * (size_t)OVERFLOW_16;
    if (!buffer_reserve(&zip->directory, room, why))
        return false;
    zip_header header;
    zip_parse_central(zip->directory.data + record, &header);
    name_decoder names = {0};
    arena pool = {0};
    zip_entry twin;
    uint64_t payload;
    bool ok = zip_describe(&twin, &header, &names, &pool, why) &&
              find_payload(zip, header.offset, &payload, why);
    if (ok) {
        entry *copy = &twin.entry;
        copy->name = link->name;
        copy->name_length = link->name_length;
        ok = start_entry(zip, copy, max_u64(copy->size, copy->packed_size), false, why) &&
             output_repeat(zip->out, payload, copy->packed_size, why) &&
             list_entry(zip, copy, pleat_field_read(&header).index, false, why);
    }
    name_decoder_free(&names);
    arena_free(&pool);
    return ok;
}

/* The record only loses its signature for now, so that the others keep their places. */
void zip_unlist_entry(zip_writer *zip, size_t record)
{
    put32(zip->directory.data + record, 0);
    zip->count--;
    zip->has_unlisted = true;
}

static void drop_unlisted(buffer *directory)
{
    size_t kept = 0;
    for (size_t at = 0, size; at < directory->size; at += size) {
        const uint8_t *record = directory->data + at;
        size = zip_central_size(record);
        if (get32(record) == CENTRAL_SIGNATURE) {
            memmove(directory->data + kept, record, size);
            kept += size;
        }
    }
    directory->size = kept;
}

static bool write_directory(zip_writer *zip, failure *why)
{
    const copied_run *runs = zip->copied_runs.items;
    const size_t run_count = zip->copied_runs.count;
    for (size_t i = 0, written = 0;; i++) {
        const size_t place = i < run_count ? runs[i].place : zip->directory.size;
        if (place > written &&
            !output_write(zip->out, zip->directory.data + written, place - written, why))
            return false;
        if (i == run_count)
            return true;
        written = place;
        for (const zip_entry *member = runs[i].first; member < runs[i].end; member++) {
            if (!compose_moved_central(&zip->header, member,
                                       (zip_place){0, member->offset + runs[i].shift}, why) ||
                !zip_write_header(zip, why))
                return false;
        }
    }
}

bool zip_finish(zip_writer *zip, span comment, failure *why)
{
    output *out = zip->out;
    const uint64_t start = out->position;
    if (zip->has_unlisted)
        drop_unlisted(&zip->directory);
    if (out->parts != NULL)
        return zip_span_finish(out, span_of_buffer(&zip->directory), zip->count, comment, why) &&
               output_flush(out, why);
    if (!write_directory(zip, why))
        return false;
    const zip_extent directory = {
        {0, start}, {0, out->position}, out->position - start, zip->count, zip->count};
    return compose_end(&zip->header, &directory, comment, why) && zip_write_header(zip, why) &&
           output_flush(out, why);
}

void zip_writer_free(zip_writer *zip)
{
    buffer_free(&zip->directory);
    array_free(&zip->copied_runs);
    buffer_free(&zip->header);
}
