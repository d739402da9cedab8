#include "formats/zip/header.h"

#include "formats/base/field_reader.h"

size_t zip_local_size(const uint8_t *fixed)
{
    return (size_t)LOCAL_SIZE + get16(fixed + LOCAL_NAME_LENGTH) +
           get16(fixed + LOCAL_EXTRA_LENGTH);
}

size_t zip_central_size(const uint8_t *fixed)
{
    return zip_local_size(fixed + CENTRAL_SHIFT) + (CENTRAL_SIZE - LOCAL_SIZE) +
           get16(fixed + CENTRAL_COMMENT_LENGTH);
}

static void parse_shared(const uint8_t *fields, const uint8_t *name, zip_header *header)
{
    const size_t name_length = get16(fields + LOCAL_NAME_LENGTH);
    *header = (zip_header){
        .flags = get16(fields + LOCAL_FLAGS),
        .method = get16(fields + LOCAL_METHOD),
        .dos_time = get32(fields + LOCAL_DOS_TIME),
        .crc32 = get32(fields + LOCAL_CRC),
        .packed_size = get32(fields + LOCAL_PACKED_SIZE),
        .size = get32(fields + LOCAL_RAW_SIZE),
        .name = {name, name_length},
        .extra = {name + name_length, get16(fields + LOCAL_EXTRA_LENGTH)},
    };
}

/* APPNOTE 4.5.3 has a value for each field that overflowed. Some writers give all of them. */
static void apply_zip64(zip_header *header)
{
    span field = find_extra(header->extra, EXTRA_ZIP64);
    header->is_zip64 = field.data != NULL;
    if (!header->is_zip64)
        return;
    uint64_t *const values[] = {&header->size, &header->packed_size, &header->offset};
    size_t overflowed = 0;
    for (size_t i = 0; i < 3; i++)
        overflowed += *values[i] == OVERFLOW_32;
    const bool has_all = field.size >= 8 * (overflowed + 1);
    span value;
    for (size_t i = 0; i < 3; i++) {
        const bool is_wanted = *values[i] == OVERFLOW_32;
        const bool is_repeated = has_all && field.size >= 8 && get64(field.data) == *values[i];
        if ((is_wanted || is_repeated) && take_span(&field, 8, &value))
            *values[i] = get64(value.data);
    }
    if (header->disk == OVERFLOW_16)
        header->disk = take_span(&field, 4, &value) ? get32(value.data) : 0;
}

static void apply_attributes(zip_header *header)
{
    field_reader field = fields_of(find_extra(header->extra, EXTRA_ATTRIBUTES));
    const uint8_t present = read_u8(&field);
    if (present & ATTRIBUTES_MADE_BY)
        header->host = (uint8_t)(read_fixed(&field, 2) >> 8);
    if (present & ATTRIBUTES_INTERNAL)
        read_bytes(&field, 2);
    if (present & ATTRIBUTES_EXTERNAL)
        header->attributes = read_u32(&field);
}

void zip_parse_local(const uint8_t *bytes, zip_header *header)
{
    parse_shared(bytes, bytes + LOCAL_SIZE, header);
    apply_zip64(header);
    apply_attributes(header);
}

void zip_parse_central(const uint8_t *bytes, zip_header *header)
{
    parse_shared(bytes + CENTRAL_SHIFT, bytes + CENTRAL_SIZE, header);
    header->host = bytes[CENTRAL_HOST];
    header->disk = get16(bytes + CENTRAL_DISK);
    header->attributes = get32(bytes + CENTRAL_ATTRIBUTES);
    header->offset = get32(bytes + CENTRAL_OFFSET);
    header->comment =
        (span){header->extra.data + header->extra.size, get16(bytes + CENTRAL_COMMENT_LENGTH)};
    apply_zip64(header);
}

size_t zip_parse_descriptor(span bytes, zip_header *header, descriptor_test *accept,
                            const void *context)
{
    for (unsigned form = 0; form < 4; form++) {
        const bool is_signed = form < 2;
        const bool is_wide = (form & 1) != header->is_zip64;
        span rest = bytes;
        span field;
        if (is_signed &&
            !(take_span(&rest, 4, &field) && get32(field.data) == DESCRIPTOR_SIGNATURE))
            continue;
        if (!take_span(&rest, is_wide ? 20 : 12, &field))
            continue;
        if (is_wide ? get64(field.data + 4) != header->packed_size
                    : get32(field.data + 4) != (uint32_t)header->packed_size)
            continue;
        zip_header found = *header;
        found.crc32 = get32(field.data);
        found.size = is_wide ? get64(field.data + 12) : get32(field.data + 8);
        if (accept(rest, &found, context)) {
            *header = found;
            return bytes.size - rest.size;
        }
    }
    return 0;
}
