#include "formats/zip/layout.h"

#include "formats/zip/end_record.h"

#include <stdlib.h>

#define WRAP (UINT64_C(1) << 32)

static uint64_t least_end(const zip_entry *member)
{
    return member->offset + LOCAL_SIZE + member->entry.packed_size;
}

/* The entry reaches to `next`, give or take its headers. */
static void unwrap_sizes(zip_entry *member, uint64_t next)
{
    entry *sizes = &member->entry;
    if (next < least_end(member))
        return;
    sizes->packed_size += (next - least_end(member)) / WRAP * WRAP;
    /* No method makes data much larger. Whether it was larger still, only decoding can tell. */
    while (sizes->packed_size >= WRAP / 2 && sizes->size < sizes->packed_size / 100 * 99)
        sizes->size += WRAP;
    member->size_may_wrap |= sizes->packed_size >= WRAP && sizes->method != METHOD_STORE;
}

/* Such writers put entries in the order of the directory, so each begins at the first place after
 * the one before that agrees with its offset and has a header. */
void zip_unwrap_offsets(zip_reader *zip)
{
    uint64_t floor = 0;
    for (size_t i = 0; i < zip->count; i++) {
        zip_entry *member = &zip->entries[i];
        const uint64_t first = floor + ((member->offset - floor) % WRAP);
        uint64_t offset = first;
        while (offset < zip->data_end && !zip_has_signature(zip->file, offset, LOCAL_SIGNATURE))
            offset += WRAP;
        if (offset >= zip->data_end)
            continue;
        member->offset = offset;
        if (i > 0)
            unwrap_sizes(member - 1, offset);
        floor = least_end(member);
    }
    if (zip->count > 0)
        unwrap_sizes(&zip->entries[zip->count - 1], zip->data_end);
}

typedef struct place {
    uint64_t offset;
    zip_entry *member;
} place;

static int by_offset(const void *a, const void *b)
{
    const uint64_t first = ((const place *)a)->offset;
    const uint64_t second = ((const place *)b)->offset;
    return order_of(first, second);
}

/* One damaged offset or size must not take the entries around it along. So an entry only counts as
 * overlapping if it has a header of its own, and the one it lies in has the size in its own too. */
static bool really_overlaps(zip_reader *zip, const zip_entry *outer, const zip_entry *inner)
{
    uint8_t header[LOCAL_SIZE];
    failure ignored;
    return outer->offset == inner->offset ||
           (source_read(&zip->file->source, outer->offset, header, sizeof header, &ignored) &&
            get32(header) == LOCAL_SIGNATURE &&
            get32(header + LOCAL_PACKED_SIZE) == min_u64(outer->entry.packed_size, OVERFLOW_32));
}

static void walk_places(zip_reader *zip, const place *places)
{
    zip_entry *previous = NULL;
    for (size_t i = 0; i < zip->count; i++) {
        zip_entry *member = places[i].member;
        member->limit = member->offset;
        if (member->offset >= zip->data_end)
            continue;
        if (previous == NULL) {
            zip->data_start = member->offset;
        } else {
            if (member->offset < least_end(previous)) {
                if (!zip_has_signature(zip->file, member->offset, LOCAL_SIGNATURE))
                    continue;
                previous->overlaps = true;
                member->overlaps = really_overlaps(zip, previous, member);
            }
            previous->limit = member->offset;
        }
        member->limit = zip->data_end;
        previous = member;
    }
}

bool zip_set_limits(zip_reader *zip, failure *why)
{
    place *places = calloc(zip->count + 1, sizeof *places);
    if (places == NULL)
        return fail_memory(why);
    bool is_sorted = true;
    for (size_t i = 0; i < zip->count; i++) {
        places[i] = (place){zip->entries[i].offset, &zip->entries[i]};
        is_sorted &= i == 0 || places[i - 1].offset <= places[i].offset;
    }
    if (!is_sorted)
        qsort(places, zip->count, sizeof *places, by_offset);
    zip->data_start = zip->data_end;
    walk_places(zip, places);
    free(places);
    return true;
}
