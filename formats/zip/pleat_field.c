#include "formats/zip/pleat_field.h"

#include "formats/base/crc32.h"

typedef enum record_tag {
    TAG_DIGEST = 1,
    TAG_INDEX = 2,
    TAG_CODEC_NAME = 3,
    TAG_NANOSECONDS = 4,
    TAG_NAME_IS_BYTES = 5,
    TAG_LONG_CODEC_NAME = 6
} record_tag;

enum { NANOSECONDS_IN_SECOND = 1000000000, PIECE_SLACK = 4096 + 64 };

pleat_field pleat_field_read(const zip_header *header)
{
    pleat_field field = {0};
    span rest = find_extra(header->extra, EXTRA_PLEAT);
    span body;
    if (!take_span(&rest, 4, &body))
        return field;
    const bool is_current = get32(body.data) == header->crc32;
    uint64_t tag;
    uint64_t length;
    while (take_varint(&rest, &tag) && take_varint(&rest, &length) &&
           take_span(&rest, length, &body)) {
        if (tag == TAG_DIGEST && is_current && length == DIGEST_SIZE)
            field.digest = body.data;
        else if (tag == TAG_INDEX && is_current)
            field.index = body;
        else if ((tag == TAG_CODEC_NAME && length <= CODEC_NAME_MAX) ||
                 (tag == TAG_LONG_CODEC_NAME && length <= METHOD_NAME_MAX))
            field.codec_name = body;
        else if (tag == TAG_NANOSECONDS && is_current && length == 4)
            field.nanoseconds = get32(body.data) % NANOSECONDS_IN_SECOND;
        else if (tag == TAG_NAME_IS_BYTES)
            field.name_is_bytes = true;
    }
    return field;
}

static uint8_t *put_record(uint8_t *to, record_tag tag, const uint8_t *body, size_t length)
{
    return put_bytes(put_varint(put_varint(to, tag), length), body, length);
}

/* A reader that knows no chains ignores a long name, so it gets the start of one to report. */
static uint8_t *put_codec_name(uint8_t *to, span name)
{
    if (name.size <= CODEC_NAME_MAX)
        return put_record(to, TAG_CODEC_NAME, name.data, name.size);
    enum { DOTS = 3 };
    to = put_record(to, TAG_CODEC_NAME, name.data, CODEC_NAME_MAX);
    memset(to - DOTS, '.', DOTS);
    return put_record(to, TAG_LONG_CODEC_NAME, name.data, name.size);
}

uint8_t *pleat_field_put(uint8_t *to, const pleat_field *field, uint32_t crc32)
{
    uint8_t *const records = to + EXTRA_HEADER_SIZE + 4;
    uint8_t *end = records;
    uint8_t nanoseconds[4];
    put32(nanoseconds, field->nanoseconds);
    if (field->digest != NULL)
        end = put_record(end, TAG_DIGEST, field->digest, DIGEST_SIZE);
    if (field->index.size > 0 && field->index.size <= INDEX_MAX_SIZE)
        end = put_record(end, TAG_INDEX, field->index.data, field->index.size);
    if (field->codec_name.size > 0)
        end = put_codec_name(end, field->codec_name);
    if (field->nanoseconds != 0)
        end = put_record(end, TAG_NANOSECONDS, nanoseconds, sizeof nanoseconds);
    if (field->name_is_bytes)
        end = put_record(end, TAG_NAME_IS_BYTES, NULL, 0);
    if (end == records)
        return to;
    put32(to + EXTRA_HEADER_SIZE, crc32);
    return close_extra(to, EXTRA_PLEAT, end);
}

bool piece_index_next(piece_index *index)
{
    const indexed_piece *last = &index->piece;
    const uint64_t raw_offset = last->raw_offset + last->raw_size;
    uint64_t coded_size;
    span crc;
    if (raw_offset == index->entry_size || !take_varint(&index->rest, &coded_size) ||
        coded_size > 2 * (uint64_t)index->piece_size + PIECE_SLACK ||
        !take_span(&index->rest, 4, &crc))
        return false;
    index->piece = (indexed_piece){
        .raw_offset = raw_offset,
        .coded_offset = last->coded_offset + last->coded_size,
        .raw_size = min_size(index->piece_size, index->entry_size - raw_offset),
        .coded_size = (size_t)coded_size,
        .crc32 = get32(crc.data),
    };
    return true;
}

bool piece_index_open(piece_index *index, span bytes, const entry *of, size_t max_piece_size)
{
    uint64_t piece_size;
    if (!take_varint(&bytes, &piece_size) || piece_size < BLOCK_SIZE_MIN ||
        piece_size > max_piece_size || piece_size >= of->size)
        return false;
    *index = (piece_index){.rest = bytes, .entry_size = of->size, .piece_size = (size_t)piece_size};

    piece_index walk = *index;
    uint32_t crc32 = 0;
    while (piece_index_next(&walk))
        crc32 = crc32_concatenate(crc32, walk.piece.crc32, walk.piece.raw_size);
    return walk.rest.size == 0 && crc32 == of->crc32 &&
           walk.piece.raw_offset + walk.piece.raw_size == of->size &&
           walk.piece.coded_offset + walk.piece.coded_size == of->packed_size;
}

bool piece_index_add(buffer *bytes, const indexed_piece *piece, failure *why)
{
    if (bytes->size > INDEX_MAX_SIZE)
        return true; /* it will be left out */
    uint8_t record[2 * VARINT_MAX_SIZE + 4];
    uint8_t *end = bytes->size == 0 ? put_varint(record, piece->raw_size) : record;
    end = put32(put_varint(end, piece->coded_size), piece->crc32);
    return buffer_append(bytes, record, (size_t)(end - record), why);
}
