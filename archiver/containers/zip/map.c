/* A small entry is one whole unit, and so is each piece of an entry that has an index. Any other
 * large entry is a stored or sequential unit, whose only checksum is at its end. */
#include "archiver/containers/zip/map.h"

#include "archiver/containers/zip/unit_decoder.h"
#include "archiver/containers/zip/unpack_job.h"

static bool add_unit(content_map *map, data_cursor *at, unit_kind kind, zip_unit unit, failure *why)
{
    zip_unit *detail = arena_take(&map->pool, sizeof *detail, why);
    if (detail == NULL)
        return false;
    *detail = unit;
    const uint64_t size = unit.piece.raw_size > 0 ? unit.piece.raw_size : unit.member->entry.size;
    const size_t held = min_size(kind == UNIT_WHOLE ? SIZE_MAX : WHOLE_CONTENT_MAX, size);
    map->decoder_memory =
        max_u64(map->decoder_memory, decoding_workspace(unit.codec, held) + 2 * (uint64_t)held);
    return map_add_own_unit(map, at, (content_unit){kind, size, .detail = detail}, why);
}

static bool map_stored(content_map *map, const zip_entry *member, failure *why)
{
    input in = {.from = map->file};
    failure dispute = {.kind = FAILURE_NONE};
    const bool ok = zip_seek_payload(member, &in, &dispute, why) &&
                    (dispute.kind == FAILURE_NONE || fail(why, dispute.kind, "%s", dispute.text));
    const content_unit unit = {UNIT_STORED, member->entry.size, .place = input_position(&in)};
    input_free(&in);
    return ok && map_add_own_unit(map, &(data_cursor){0}, unit, why);
}

static bool map_unindexed(content_map *map, mapped_content *into, zip_unit unit, failure *why)
{
    const entry *described = &unit.member->entry;
    if (described->size <= WHOLE_CONTENT_MAX)
        return add_unit(map, &(data_cursor){0}, UNIT_WHOLE, unit, why);
    into->check = CHECK_ENTRY;
    if (unit.codec != &store_codec || described->cipher != CIPHER_NONE ||
        described->size != described->packed_size)
        return add_unit(map, &(data_cursor){0}, UNIT_SEQUENTIAL, unit, why);
    into->has_crc32 = described->has_crc32;
    into->crc32 = described->crc32;
    into->digest = described->digest;
    return map_stored(map, unit.member, why);
}

static bool map_pieces(content_map *map, zip_unit unit, piece_index *index, failure *why)
{
    data_cursor at = {0};
    while (piece_index_next(index)) {
        unit.piece = index->piece;
        if (!add_unit(map, &at, UNIT_WHOLE, unit, why))
            return false;
    }
    return true;
}

/* The index is only a hint, so a piece that fails does not yet show that the entry is damaged. The
 * units of the fallbacks come after all others, out of the way of reading ahead. */
static bool add_fallback(content_map *map, mapped_entry *indexed, failure *why)
{
    const content_unit *piece = map_unit(map, map_extent(map, indexed->content.first_extent)->unit);
    const zip_unit *first = piece->detail;
    zip_unit *detail = arena_take(&map->pool, sizeof *detail, why);
    mapped_content *fallback = arena_take(&map->pool, sizeof *fallback, why);
    if (detail == NULL || fallback == NULL)
        return false;
    *detail = (zip_unit){.member = first->member, .codec = first->codec};
    const content_unit unit = {UNIT_SEQUENTIAL, indexed->entry->size, .detail = detail};
    const unit_extent all = {.size = unit.size, .unit = map_unit_count(map)};
    *fallback = (mapped_content){
        .first_extent = map->extents.size / sizeof all, .extent_count = 1, .check = CHECK_ENTRY};
    indexed->fallback = fallback;
    return buffer_append(&map->units, &unit, sizeof unit, why) &&
           buffer_append(&map->extents, &all, sizeof all, why);
}

static bool map_member(content_map *map, const zip_entry *member, mapped_content *into,
                       failure *why)
{
    const entry *described = &member->entry;
    if (described->type == ENTRY_DIRECTORY)
        return true;
    if (described->size == 0)
        return check_sums(&(entry){.has_crc32 = described->has_crc32, .crc32 = described->crc32}, 0,
                          NULL, why);
    if (described->cipher == CIPHER_UNSUPPORTED)
        return fail(why, FAILURE_UNSUPPORTED,
                    "unsupported encryption: pleat reads ZipCrypto and WinZip AES");
    const zip_unit unit = {member,
                           .codec = registry_find_decoder(map->settings->codecs, described, why)};
    piece_index index;
    return unit.codec != NULL && (zip_open_index(map->settings, member, unit.codec, &index)
                                      ? map_pieces(map, unit, &index, why)
                                      : map_unindexed(map, into, unit, why));
}

static const content_unit *smallest_encrypted(const content_map *map)
{
    const content_unit *smallest = NULL;
    for (size_t i = 0; i < map_unit_count(map); i++) {
        const content_unit *unit = map_unit(map, i);
        const zip_unit *detail = unit->detail;
        if (detail != NULL && detail->member->entry.cipher != CIPHER_NONE &&
            (smallest == NULL || unit->size < smallest->size))
            smallest = unit;
    }
    return smallest;
}

/* Fails only for the password. Other faults of the entry are for whoever reads it. */
static bool try_password(const content_map *map, const void *sample, failure *why)
{
    const content_unit *unit = sample;
    password *secret = map->settings->secret;
    const zip_reader *zip = &((zip_archive *)map->archive)->zip;
    const zip_entry *member = ((const zip_unit *)unit->detail)->member;
    span bytes;
    if (unit->kind != UNIT_WHOLE)
        return password_get(secret, false, &bytes, why) &&
               (zip_entry_opens_with_either(zip, member, bytes, password_other_spelling(secret)) ||
                fail(why, FAILURE_PASSWORD, "wrong password"));
    unit_decoder *decoder = zip_start_decoder(map, why);
    if (decoder == NULL)
        return false;
    buffer raw = {0};
    const bool ok = decoder->decode(decoder, unit, &raw, why) || why->kind != FAILURE_PASSWORD;
    buffer_free(&raw);
    decoder->free(decoder);
    return ok;
}

bool zip_map_content(archive_reader *base, content_map *map, failure *why)
{
    const zip_reader *zip = &((zip_archive *)base)->zip;
    map->start_decoder = zip_start_decoder;
    for (const zip_entry *member = zip->entries; member < zip->entries + zip->count; member++) {
        mapped_entry *added = map_add_entry(map, &member->entry, why);
        if (added == NULL ||
            !(map_member(map, member, &added->content, why) || map_note_loss(map, why)))
            return false;
    }
    for (size_t i = 0; i < map_entry_count(map); i++) {
        if (map_entry(map, i)->content.extent_count > 1 &&
            !add_fallback(map, map_entry(map, i), why))
            return false;
    }
    const content_unit *sample = smallest_encrypted(map);
    return sample == NULL || map_unlock(map, try_password, sample, why);
}
