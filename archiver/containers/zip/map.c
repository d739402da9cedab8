/* A small entry is one whole unit, and so is each piece of an entry that has an index. Any other
 * large entry is a stored or sequential unit, whose only checksum is at its end. */
#include "archiver/containers/zip/map.h"

#include "archiver/containers/zip/unit_decoder.h"
#include "archiver/containers/zip/unpack_job.h"

static uint64_t decoder_memory(const content_map *map, const content_unit *unit)
{
    (void)map;
    const size_t held =
        min_size(unit->kind == UNIT_WHOLE ? SIZE_MAX : WHOLE_CONTENT_MAX, unit->size);
    return decoding_workspace(((const zip_unit *)unit->detail)->codec, held) + held;
}

static bool add_unit(content_map *map, unit_kind kind, zip_unit unit, failure *why)
{
    const zip_unit *detail = arena_copy(&map->pool, &unit, sizeof unit, why);
    const uint64_t size = unit.piece.raw_size > 0 ? unit.piece.raw_size : unit.member->entry.size;
    return detail != NULL &&
           map_add_own_unit(map, (content_unit){kind, size, .detail = detail}, why);
}

static bool map_stored(content_map *map, const zip_entry *member, failure *why)
{
    input in = {.from = &map->file->source};
    failure dispute = {.kind = FAILURE_NONE};
    const bool ok = zip_seek_payload(member, &in, &dispute, why) &&
                    (dispute.kind == FAILURE_NONE || fail_as(why, &dispute));
    const content_unit unit = {UNIT_STORED, member->entry.size, .place = input_position(&in)};
    const mapped_content content = {.sums = checksums_of(&member->entry), .check = CHECK_CONTENT};
    input_free(&in);
    return ok && map_add_content(map, content, why) && map_add_own_unit(map, unit, why);
}

/* The decoder of such a unit checks the entry's sums itself. */
static bool map_as_one_unit(content_map *map, unit_kind kind, zip_unit unit, failure *why)
{
    const mapped_content content = {
        .check = kind == UNIT_WHOLE ? CHECK_UNITS : CHECK_CONTENT,
        .password = unit.member->entry.cipher != CIPHER_NONE ? PASSWORD_TESTED : PASSWORD_UNUSED};
    return map_add_content(map, content, why) && add_unit(map, kind, unit, why);
}

/* The pieces' CRCs were seen to add up to the entry's when the index was opened. */
static bool map_pieces(content_map *map, zip_unit unit, piece_index *index, failure *why)
{
    bool ok = map_add_content(map, (mapped_content){.sums.digest = unit.member->entry.digest}, why);
    while (ok && piece_index_next(index)) {
        unit.piece = index->piece;
        ok = add_unit(map, UNIT_WHOLE, unit, why);
    }
    return ok;
}

/* The index is only a hint, so a piece that fails does not yet show that the entry is damaged. The
 * units of the fallbacks come after all others, out of the way of reading ahead. */
static bool add_fallback(content_map *map, size_t indexed, failure *why)
{
    const size_t first_unit = map->extents.items[map->contents.items[indexed].first_extent].unit;
    const zip_unit *piece = map->units.items[first_unit].detail;
    const mapped_content slower = {.first_extent = map->extents.count, .check = CHECK_CONTENT};
    map->contents.items[indexed].fallback = map->contents.count;
    return array_push(&map->contents, slower, why) &&
           add_unit(map, UNIT_SEQUENTIAL,
                    (zip_unit){.member = piece->member, .codec = piece->codec}, why);
}

static bool map_member(content_map *map, const zip_entry *member, failure *why)
{
    const entry *described = &member->entry;
    if (described->type == ENTRY_DIRECTORY)
        return true;
    if (described->size == 0)
        return checksums_match((checksums){NULL, described->crc32, described->has_crc32}, 0, NULL,
                               why);
    const zip_unit unit = {member, .codec = zip_find_codec(map->settings, described, why)};
    piece_index index;
    if (unit.codec == NULL)
        return false;
    if (zip_open_index(map->settings, member, unit.codec, &index))
        return map_pieces(map, unit, &index, why);
    if (described->size <= WHOLE_CONTENT_MAX)
        return map_as_one_unit(map, UNIT_WHOLE, unit, why);
    return unit.codec == &store_codec && described->cipher == CIPHER_NONE &&
                   described->size == described->packed_size
               ? map_stored(map, member, why)
               : map_as_one_unit(map, UNIT_SEQUENTIAL, unit, why);
}

bool zip_map_content(archive_reader *base, content_map *map, failure *why)
{
    zip_reader *zip = &((zip_archive *)base)->zip;
    map->archive = zip;
    map->start_decoder = zip_start_decoder;
    map->decoder_memory = decoder_memory;
    for (const zip_entry *member = zip->entries; member < zip->entries + zip->count; member++) {
        if (!map_add_entry(map, &member->entry, why) ||
            !(map_member(map, member, why) || map_note_loss(map, why)))
            return false;
    }
    for (size_t i = 0, count = map->contents.count; i < count; i++) {
        if (map->contents.items[i].extent_count > 1 && !add_fallback(map, i, why))
            return false;
    }
    return true;
}
