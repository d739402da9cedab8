#include "formats/lha/header.h"

#include "formats/base/field_reader.h"
#include "formats/lha/crc16.h"

/* Real headers are far below the first, except those with OS/2's extended attributes. */
enum { USUAL_MAX_SIZE = 4096, MAX_SIZE = 1 << 20 };

typedef enum verdict { HEADER_SOUND, HEADER_SHORT, HEADER_BAD } verdict;

bool lha_resembles_header(span bytes)
{
    /* "-pms-" is no method: it marks PMarc's self-extractor. */
    return (span_has_at(bytes, LHA_METHOD_AT, "-lh") || span_has_at(bytes, LHA_METHOD_AT, "-lz") ||
            (span_has_at(bytes, LHA_METHOD_AT, "-pm") &&
             !span_has_at(bytes, LHA_METHOD_AT, "-pms"))) &&
           bytes.size > LHA_LEVEL_AT && span_has_at(bytes, LHA_PACKED_SIZE_AT - 1, "-") &&
           bytes.data[LHA_LEVEL_AT] <= LHA_LAST_LEVEL;
}

/* The Amiga puts a file's comment behind its name and a NUL. */
static void set_name(lha_header *header, span stored)
{
    header->name = (span){stored.data, strnlen((const char *)stored.data, stored.size)};
    header->has_comment |= header->name.size + 1 < stored.size;
}

static void read_mode(lha_header *header, field_reader *field, unsigned size)
{
    header->mode = (uint16_t)read_fixed(field, size);
    header->has_mode = !field->is_broken;
}

static void read_owner(lha_header *header, field_reader *field, unsigned size)
{
    header->group_id = (uint32_t)read_fixed(field, size);
    header->user_id = (uint32_t)read_fixed(field, size);
    header->has_owner = !field->is_broken;
}

/* One that is unknown, or too short for its kind, says nothing. */
static void parse_extension(lha_header *header, lha_extension kind, span data)
{
    enum { OS9_MODE_AT = 7 };
    field_reader field = fields_of(data);
    if (kind == LHA_NAME) {
        set_name(header, data);
    } else if (kind == LHA_FOLDER) {
        header->folder = (span){data.data, strnlen((const char *)data.data, data.size)};
    } else if (kind == LHA_WIDE_NAME || kind == LHA_WIDE_FOLDER) {
        *(kind == LHA_WIDE_NAME ? &header->wide_name : &header->wide_folder) = data;
    } else if (kind == LHA_USER_NAME || kind == LHA_GROUP_NAME) {
        *(kind == LHA_USER_NAME ? &header->user_name : &header->group_name) = data;
    } else if (kind == LHA_COMMENT || kind == LHA_AMIGA_COMMENT) {
        header->has_comment |= data.size > 0;
    } else if (kind == LHA_ATTRIBUTES || kind == LHA_OS2_ATTRIBUTES) {
        header->attributes = read_u8(&field);
    } else if (kind == LHA_CODE_PAGE) {
        header->code_page = read_u32(&field);
    } else if (kind == LHA_WINDOWS_TIMES) {
        read_bytes(&field, sizeof(uint64_t)); /* the time of creation */
        header->windows_time = read_u64(&field);
    } else if (kind == LHA_UNIX_TIME && data.size >= sizeof(uint32_t)) {
        header->time = read_u32(&field);
        header->has_unix_time = true;
    } else if (kind == LHA_LARGE_SIZES && data.size >= 2 * sizeof(uint64_t)) {
        header->packed_size = read_u64(&field);
        header->size = read_u64(&field);
    } else if (kind == LHA_UNIX_MODE) {
        read_mode(header, &field, sizeof(uint16_t));
    } else if (kind == LHA_UNIX_OWNER) {
        read_owner(header, &field, sizeof(uint16_t));
    } else if (kind == LHA_UNIX_ATTRIBUTES && header->host == LHA_HOST_UNIX) {
        read_mode(header, &field, sizeof(uint32_t));
        read_owner(header, &field, sizeof(uint32_t));
    } else if (kind == LHA_OS9_ATTRIBUTES && header->host == LHA_HOST_OS9) {
        read_bytes(&field, OS9_MODE_AT);
        read_mode(header, &field, sizeof(uint16_t));
    }
}

/* The CRC covers the whole header, with zeros in its own place. */
static bool passes_crc(span header, size_t crc_at)
{
    static const uint8_t zeros[sizeof(uint16_t)];
    const size_t rest = crc_at + sizeof zeros;
    uint16_t crc = lha_crc16(0, (span){header.data, crc_at});
    crc = lha_crc16(crc, (span){zeros, sizeof zeros});
    return lha_crc16(crc, (span){header.data + rest, header.size - rest}) ==
           get16(header.data + crc_at);
}

/* Each extended header is a size, a kind and data, and a size of zero ends them. At level 1 only
 * that tells where the header ends. At later levels `bytes` is just the header. */
static verdict parse_chain(lha_header *header, span bytes, size_t chain_at)
{
    const unsigned width = header->level == 3 ? sizeof(uint32_t) : sizeof(uint16_t);
    field_reader chain = fields_of(bytes);
    read_bytes(&chain, chain_at);
    size_t crc_at = 0;
    for (uint64_t size; (size = read_fixed(&chain, width)) != 0;) {
        if (size <= width)
            return HEADER_BAD;
        const lha_extension kind = read_u8(&chain);
        const span data = read_bytes(&chain, size - width - 1);
        if (kind == LHA_HEADER_CRC && data.size >= sizeof(uint16_t))
            crc_at = (size_t)(data.data - bytes.data);
        parse_extension(header, kind, data);
    }
    if (chain.is_broken)
        return header->level == 1 ? HEADER_SHORT : HEADER_BAD;
    header->header_size = bytes.size - (header->level == 1 ? chain.rest.size : 0);
    return crc_at == 0 || passes_crc((span){bytes.data, header->header_size}, crc_at) ? HEADER_SOUND
                                                                                      : HEADER_BAD;
}

/* Behind a level-0 header, some hosts put their letter and what DOS has no field for. */
static void parse_level0_area(lha_header *header, span area)
{
    enum { UNIX_SIZE = 12, UNIX_TIME_AT = 2, UNIX_TAIL_SIZE = 6, OS9_SIZE = 22, OS9_KIND_AT = 9 };
    if (area.size >= UNIX_SIZE && area.data[1] == 0 &&
        (area.data[0] == LHA_HOST_UNIX || area.data[0] == LHA_HOST_OS9_68K)) {
        field_reader tail =
            fields_of((span){area.data + area.size - UNIX_TAIL_SIZE, UNIX_TAIL_SIZE});
        header->host = area.data[0];
        header->time = get32(area.data + UNIX_TIME_AT);
        read_mode(header, &tail, sizeof(uint16_t));
        header->user_id = (uint32_t)read_fixed(&tail, sizeof(uint16_t));
        header->group_id = (uint32_t)read_fixed(&tail, sizeof(uint16_t));
        header->has_unix_time = header->has_owner = true;
    } else if (area.size >= OS9_SIZE && area.data[0] == LHA_HOST_OS9 &&
               area.data[OS9_KIND_AT] == LHA_OS9_ATTRIBUTES) {
        header->host = LHA_HOST_OS9;
        header->mode = get16(area.data + 1);
        header->has_mode = true;
    }
}

static verdict parse_level0_or_1(lha_header *header, span bytes)
{
    const size_t size = LHA_METHOD_AT + (size_t)bytes.data[0];
    if (bytes.size < size)
        return HEADER_SHORT;
    unsigned sum = 0;
    for (size_t i = LHA_METHOD_AT; i < size; i++)
        sum += bytes.data[i];
    field_reader fields = fields_of((span){bytes.data, size});
    read_bytes(&fields, LHA_NAME_AT);
    set_name(header, read_bytes(&fields, bytes.data[LHA_NAME_SIZE_AT]));
    /* The oldest archives have no CRC. */
    header->has_crc16 = header->level == 1 || fields.rest.size > 0;
    header->crc16 = (uint16_t)read_fixed(&fields, header->has_crc16 ? sizeof(uint16_t) : 0);
    if (!fields_require(&fields, (uint8_t)sum == bytes.data[LHA_SUM_AT]))
        return HEADER_BAD;
    if (header->level == 0) {
        header->header_size = size;
        if (!span_has_at(bytes, LHA_METHOD_AT, "-pm")) /* PMarc has a comment there */
            parse_level0_area(header, fields.rest);
        return HEADER_SOUND;
    }
    header->host = read_u8(&fields);
    if (fields.rest.size < sizeof(uint16_t))
        return HEADER_BAD;
    const verdict found = parse_chain(header, bytes, size - sizeof(uint16_t));
    if (found != HEADER_SOUND)
        return found;
    /* The extended headers count as data, so that a reader of level 0 skips them. */
    if (header->packed_size < header->header_size - size)
        return HEADER_BAD;
    header->packed_size -= header->header_size - size;
    return HEADER_SOUND;
}

static verdict parse_level2_or_3(lha_header *header, span bytes)
{
    const size_t chain_at = header->level == 2 ? LHA_LEVEL2_CHAIN_AT : LHA_LEVEL3_CHAIN_AT;
    if (bytes.size < chain_at)
        return HEADER_SHORT;
    header->crc16 = get16(bytes.data + LHA_CRC_AT);
    header->host = bytes.data[LHA_HOST_AT];
    header->has_crc16 = header->has_unix_time = true;
    /* OS-9/68k leaves the size's own field out of it. Level 3 has the width of its sizes there. */
    const size_t uncounted = header->host == LHA_HOST_OS9_68K ? sizeof(uint16_t) : 0;
    const size_t size =
        header->level == 2 ? get16(bytes.data) + uncounted : get32(bytes.data + LHA_LEVEL3_SIZE_AT);
    if (size > MAX_SIZE || (header->level == 3 && get16(bytes.data) != sizeof(uint32_t)))
        return HEADER_BAD;
    return size > bytes.size ? HEADER_SHORT
                             : parse_chain(header, (span){bytes.data, size}, chain_at);
}

static verdict parse(lha_header *header, span bytes)
{
    if (bytes.size < LHA_MIN_HEADER_SIZE)
        return HEADER_SHORT;
    *header = (lha_header){.packed_size = get32(bytes.data + LHA_PACKED_SIZE_AT),
                           .size = get32(bytes.data + LHA_SIZE_AT),
                           .time = get32(bytes.data + LHA_TIME_AT),
                           .attributes = bytes.data[LHA_ATTRIBUTES_AT],
                           .level = bytes.data[LHA_LEVEL_AT]};
    memcpy(header->method, bytes.data + LHA_METHOD_AT, LHA_METHOD_SIZE);
    if (header->level > LHA_LAST_LEVEL || header->method[0] != '-')
        return HEADER_BAD;
    const verdict found =
        header->level < 2 ? parse_level0_or_1(header, bytes) : parse_level2_or_3(header, bytes);
    return max_u64(header->size, header->packed_size) > INT64_MAX ? HEADER_BAD : found;
}

bool lha_is_header(span bytes)
{
    lha_header header;
    return lha_resembles_header(bytes) &&
           parse(&header, (span){bytes.data, min_size(bytes.size, USUAL_MAX_SIZE)}) ==
               HEADER_SOUND &&
           header.name.size + header.folder.size + header.wide_name.size > 0;
}

bool lha_read_header(input *in, lha_header *header, failure *why)
{
    for (size_t wanted = USUAL_MAX_SIZE; wanted <= MAX_SIZE; wanted *= 2) {
        if (!input_fill(in, wanted, why))
            return false;
        const verdict found = parse(header, input_at_hand(in));
        if (found == HEADER_SOUND) {
            input_consume(in, header->header_size);
            return true;
        }
        if (found == HEADER_BAD)
            break;
        if (input_at_hand(in).size < wanted)
            return fail_truncated(why);
    }
    return fail(why, FAILURE_DAMAGED, "damaged: an lha header is malformed or fails its checksum");
}
