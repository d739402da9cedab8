/* A small entry is one whole unit, and so is each piece of an entry that has an index. Any other
 * large entry is a stored or sequential unit, whose only checksum is at its end. */

#include "archiver/containers/zip/entry_decoder.h"
#include "archiver/containers/zip/reader.h"
#include "archiver/read/input/decoder_thread.h"

/* The `detail` of a unit. */
typedef struct zip_unit {
    const zip_entry *member;
    const pleat_codec *codec;
    indexed_piece piece; /* of size 0 where the unit is the whole entry */
} zip_unit;

typedef struct zip_decoder {
    unit_decoder base;
    const unpack_settings *settings;
    entry_decoder entries;
    zip_item item;
    stream_producer producer;
    decoder_thread thread;
} zip_decoder;

static bool select_entry(zip_decoder *self, const zip_unit *unit, failure *why)
{
    self->item = (zip_item){.request = request_for(&unit->member->entry), .codec = unit->codec};
    if (unit->member->entry.cipher == CIPHER_NONE)
        return true;
    self->item.other_spelling = password_other_spelling(self->settings->secret);
    return password_get(self->settings->secret, false, &self->item.password, why);
}

static bool headers_agree(const zip_item *item, failure *why)
{
    return item->outcome.kind == FAILURE_NONE || fail_as(why, &item->outcome);
}

static bool decode_piece(zip_decoder *self, const zip_unit *unit, buffer *raw, failure *why)
{
    if (!zip_seek_payload(unit->member, &self->entries.in, &self->item.outcome, why))
        return false;
    unpack_piece part = {unit->piece, .raw = *raw};
    part.place.coded_offset += input_position(&self->entries.in);
    entry_decode_pieces(&self->entries, &self->item, &part, 1);
    *raw = (buffer){part.raw.data, unit->piece.raw_size, part.raw.capacity};
    return part.is_decoded ||
           fail(why, FAILURE_DAMAGED, "damaged: a piece does not fit the entry's index");
}

static bool decode(unit_decoder *base, const content_unit *whole, buffer *raw, failure *why)
{
    zip_decoder *self = (zip_decoder *)base;
    const zip_unit *unit = whole->detail;
    span content;
    return select_entry(self, unit, why) &&
           (unit->piece.raw_size > 0
                ? decode_piece(self, unit, raw, why)
                : entry_decode_small(&self->entries, &self->item, &content, why) &&
                      check_whole(&self->item.request, content, NULL, why) &&
                      buffer_append(raw, content.data, content.size, why)) &&
           headers_agree(&self->item, why);
}

static bool write_entry(stream_producer *producer, sink *to, failure *why)
{
    zip_decoder *self = (zip_decoder *)((char *)producer - offsetof(zip_decoder, producer));
    delivery route;
    delivery_start(&route, &self->item.request, to, NULL);
    return entry_decode_into(&self->entries, &self->item, &route,
                             (resources){1, self->settings->allowed.memory}, why) &&
           headers_agree(&self->item, why);
}

static source *open_entry(unit_decoder *base, const content_unit *unit, failure *why)
{
    zip_decoder *self = (zip_decoder *)base;
    return select_entry(self, unit->detail, why) &&
                   decoder_thread_run(&self->thread, &self->producer, self->settings->allowed, why)
               ? &self->thread.source
               : NULL;
}

/* The decoder gives no more than the entry's size, so this read only fetches its outcome. */
static bool finish_entry(unit_decoder *base, failure *why)
{
    source *rest = &((zip_decoder *)base)->thread.source;
    uint8_t byte;
    size_t got;
    return rest->read(rest, 0, &byte, 1, &got, why);
}

static void close_entry(unit_decoder *base)
{
    decoder_thread_stop(&((zip_decoder *)base)->thread);
}

static void free_decoder(unit_decoder *base)
{
    entry_decoder_free(&((zip_decoder *)base)->entries);
    free(base);
}

static unit_decoder *start_decoder(const content_map *map, failure *why)
{
    zip_decoder *self = NEW(zip_decoder, why);
    if (self != NULL)
        *self = (zip_decoder){{decode, NULL, open_entry, finish_entry, close_entry, free_decoder},
                              map->settings,
                              entry_decoder_start(map->archive, map->settings->allowed.memory),
                              .producer = {write_entry}};
    return (unit_decoder *)self;
}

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

/* The content gets no sums, since the decoder checks a whole entry itself. */
static bool map_as_one_unit(content_map *map, unit_kind kind, zip_unit unit, failure *why)
{
    const cipher_kind cipher = unit.member->entry.cipher;
    const mapped_content content = {.check = kind == UNIT_WHOLE ? CHECK_UNITS : CHECK_CONTENT,
                                    .password = cipher == CIPHER_NONE        ? PASSWORD_UNUSED
                                                : cipher == CIPHER_ZIPCRYPTO ? PASSWORD_UNTESTED
                                                                             : PASSWORD_TESTED};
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
    const zip_unit unit = {member, .codec = zip_find_codec(map->settings->codecs, described, why)};
    piece_index index;
    if (unit.codec == NULL)
        return false;
    if (zip_open_index(member, unit.codec, map->settings->allowed.memory, &index))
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
    map->start_decoder = start_decoder;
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
