#include "formats/iso/session.h"

/* More than the lead-out and lead-in between two sessions, which take 11,400 sectors on a CD, and
 * more than any writer puts in front of the root directory. */
enum { SEARCH_SIZE = (64 << 10) * ISO_SECTOR_SIZE };

static uint64_t root_address(const iso_volume *disc)
{
    return iso_data_address(disc, &disc->roots[ISO_PRIMARY]);
}

/* A directory's first record gives the directory's own block. */
static bool has_root_at(const iso_volume *disc, uint64_t offset)
{
    uint8_t bytes[ISO_MAX_RECORD];
    failure ignored;
    iso_record first;
    return source_read(disc->image, offset, bytes, sizeof bytes, &ignored) &&
           iso_record_take(&(span){bytes, sizeof bytes}, &first) && first.role == ISO_SELF &&
           first.is_directory && first.block == disc->roots[ISO_PRIMARY].block;
}

/* In a lone later session, the root directory comes earlier than its address says. */
static uint64_t find_origin(const iso_volume *disc)
{
    const uint64_t address = root_address(disc);
    if (has_root_at(disc, address))
        return 0;
    const uint64_t end = min_u64(min_u64(address, disc->size), SEARCH_SIZE);
    for (uint64_t offset = ISO_SYSTEM_AREA; offset < end; offset += ISO_SECTOR_SIZE) {
        if (has_root_at(disc, offset))
            return address - offset;
    }
    return 0;
}

/* Writers differ on whether a volume's size counts from the start of its session or of the disc.
 * The second is possible only if the volume then holds its root. Returns the lower offset. */
static uint64_t earliest_end(const iso_volume *disc)
{
    return disc->space > root_address(disc) ? disc->space - disc->origin
                                            : disc->start + disc->space;
}

/* Another image that follows has addresses of its own. What is left of an overwritten one is older.
 */
static bool is_successor(const iso_volume *next, const iso_volume *previous)
{
    const uint64_t root = root_address(next);
    return root > next->origin + next->start && has_root_at(next, root - next->origin) &&
           next->created.seconds >= previous->created.seconds;
}

/* Replaces `disc` if a later session begins at `offset`, or soon after. */
static bool find_successor(iso_volume *disc, uint64_t offset)
{
    const uint64_t end = min_u64(disc->size, offset + SEARCH_SIZE);
    for (offset -= offset % ISO_SECTOR_SIZE; offset < end; offset += ISO_SECTOR_SIZE) {
        if (offset <= disc->start || !iso_has_descriptor_at(disc->image, offset + ISO_SYSTEM_AREA))
            continue;
        iso_volume next = {disc->image, disc->size, disc->origin, .start = offset};
        failure ignored;
        if (iso_volume_read(&next, &ignored) && is_successor(&next, disc)) {
            *disc = next;
            return true;
        }
    }
    return false;
}

static bool go_to_next_session(iso_volume *disc)
{
    const uint64_t earliest = earliest_end(disc);
    const uint64_t latest = disc->start + disc->space;
    return find_successor(disc, earliest) || (latest != earliest && find_successor(disc, latest));
}

bool iso_find_newest_session(iso_volume *disc, source *image, uint64_t size, failure *why)
{
    *disc = (iso_volume){.image = image, .size = size};
    if (!iso_volume_read(disc, why))
        return false;
    disc->origin = find_origin(disc);
    while (go_to_next_session(disc))
        continue;
    return true;
}

uint64_t iso_missing_bytes(const iso_volume *disc)
{
    return max_u64(earliest_end(disc), disc->size) - disc->size;
}
