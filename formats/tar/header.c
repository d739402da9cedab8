#include "formats/tar/header.h"

#include "formats/base/buffer.h"
#include "formats/base/span_text.h"

/* GNU's base-256: the first bit marks it, and the rest is a big-endian two's complement number. */
enum { BASE256_MARK = 0x80, BASE256_SIGN = 0x40 };

static bool is_octal(uint8_t byte)
{
    return byte >= '0' && byte <= '7';
}

/* The checksum's own field counts as spaces. */
static int32_t unsigned_sum(const uint8_t *block)
{
    int32_t sum = 0;
    for (size_t i = 0; i < TAR_BLOCK_SIZE; i++)
        sum += block[i];
    for (size_t i = 0; i < TAR_CHKSUM.size; i++)
        sum += ' ' - block[TAR_CHKSUM.offset + i];
    return sum;
}

/* Old Sun and HP writers summed signed bytes. */
static int32_t signed_sum(const uint8_t *block)
{
    int32_t high_bytes = 0;
    for (size_t i = 0; i < TAR_BLOCK_SIZE; i++)
        high_bytes += block[i] >> 7;
    return unsigned_sum(block) - 256 * high_bytes;
}

bool tar_is_header(span block)
{
    if (block.size < TAR_BLOCK_SIZE)
        return false;
    int32_t recorded = 0;
    for (size_t i = 0; i < TAR_CHKSUM.size; i++) {
        const uint8_t byte = block.data[TAR_CHKSUM.offset + i];
        if (is_octal(byte))
            recorded = 8 * recorded + (byte - '0');
        else if (byte != ' ' && byte != '\0')
            return false;
    }
    return recorded > 0 &&
           (recorded == unsigned_sum(block.data) || recorded == signed_sum(block.data));
}

tar_dialect tar_header_dialect(const tar_header *header)
{
    span magic = tar_header_text(header, TAR_MAGIC_AND_VERSION);
    if (span_is(magic, TAR_GNU_MAGIC))
        return TAR_GNU;
    /* The version is not compared, since Java's writers leave it out. */
    if (take_prefix(&magic, "ustar"))
        return TAR_USTAR;
    return span_is(tar_header_text(header, TAR_STAR_SIGNATURE), TAR_STAR_MAGIC) ? TAR_OLD_STAR
                                                                                : TAR_V7;
}

span tar_header_text(const tar_header *header, tar_field field)
{
    span bytes = {header->bytes + field.offset, field.size};
    return take_until(&bytes, '\0');
}

/* After a prefix that fills its field, xstar's times read as " 01234567012 01234567012 ". */
static bool has_xstar_times(const tar_header *header)
{
    const span times = tar_header_text(header, TAR_XSTAR_TIMES);
    for (size_t i = 0; i < times.size; i++) {
        if (i % TAR_MTIME.size == 0 ? times.data[i] != ' ' : !is_octal(times.data[i]))
            return false;
    }
    return times.size == TAR_XSTAR_TIMES.size;
}

span tar_header_prefix(const tar_header *header)
{
    const tar_dialect dialect = tar_header_dialect(header);
    if (dialect != TAR_USTAR && dialect != TAR_OLD_STAR)
        return span_of_text("");
    return tar_header_text(header, has_xstar_times(header) ? TAR_XSTAR_PREFIX : TAR_PREFIX);
}

static bool parse_base256(span bytes, int64_t *value)
{
    int64_t number = (bytes.data[0] & (BASE256_SIGN - 1)) - (bytes.data[0] & BASE256_SIGN);
    for (size_t i = 1; i < bytes.size; i++) {
        if (number > INT64_MAX / 256 || number < INT64_MIN / 256)
            return false;
        number = number * 256 + bytes.data[i];
    }
    *value = number;
    return true;
}

bool tar_header_number(const tar_header *header, tar_field field, int64_t *value)
{
    const uint8_t *at = header->bytes + field.offset;
    const uint8_t *end = at + field.size;
    *value = 0;
    if (*at & BASE256_MARK)
        return parse_base256((span){at, field.size}, value);
    while (at < end && *at == ' ')
        at++;
    const int sign = at < end && *at == '-' ? -1 : 1;
    for (at += sign < 0; at < end && is_octal(*at); at++)
        *value = 8 * *value + (int64_t)sign * (*at - '0');
    return at == end || *at == ' ' || *at == '\0';
}

void tar_header_put_text(tar_header *header, tar_field field, span text)
{
    put_bytes(header->bytes + field.offset, text.data, min_size(text.size, field.size));
}

static void put_base256(uint8_t *to, size_t size, int64_t value)
{
    const uint8_t sign_fill = value < 0 ? 0xFF : 0;
    for (size_t i = 0; i < size; i++)
        to[size - 1 - i] = i < sizeof value ? (uint8_t)((uint64_t)value >> 8 * i) : sign_fill;
    to[0] = sign_fill | BASE256_MARK;
}

bool tar_header_put_number(tar_header *header, tar_field field, int64_t value)
{
    uint8_t *to = header->bytes + field.offset;
    const unsigned digits = field.size - 1U;
    if (value < 0 || value >> 3 * digits != 0) {
        put_base256(to, field.size, value);
        return false;
    }
    for (unsigned i = digits; i-- > 0; value >>= 3)
        to[i] = (uint8_t)('0' + (value & 7));
    return true;
}

/* By custom: six digits, a NUL and a space. */
void tar_header_put_checksum(tar_header *header)
{
    const tar_field digits = {TAR_CHKSUM.offset, TAR_CHKSUM.size - 1};
    tar_header_put_number(header, digits, unsigned_sum(header->bytes));
    header->bytes[digits.offset + digits.size] = ' ';
}
