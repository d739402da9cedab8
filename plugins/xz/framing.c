#include "plugins/xz/framing.h"

#include "plugins/common/bytes.h"

#include <lzma.h>

enum {
    ALIGNMENT = 4,
    CRC_SIZE = 4,
    FLAGS_SIZE = 2,
    BLOCK_HEADER_SIZE = XZ_HEADERS_SIZE - LZMA_STREAM_HEADER_SIZE,
    DICTIONARY_CODE_AT = LZMA_STREAM_HEADER_SIZE + 4,
    MAX_DICTIONARY_CODE = LZMA2_MAX_DICTIONARY_CODE - 1 /* the largest that pleat writes */
};

enum { STATE_CODED_SIZE, STATE_RAW_SIZE, STATE_DICTIONARY, STATE_CRC };

static void append_crc(uint8_t *field, size_t size)
{
    store_le32(field + size, lzma_crc32(field, size, 0));
}

/* 2.1.1: the magic number and flags. 3.1: a block with no sizes, and LZMA2 as its only filter. */
static void write_headers(uint8_t *headers, unsigned dictionary_code)
{
    const uint8_t stream[] = {0xFD, '7', 'z', 'X', 'Z', 0, 0, LZMA_CHECK_CRC32};
    const uint8_t block[BLOCK_HEADER_SIZE - CRC_SIZE] = {
        BLOCK_HEADER_SIZE / ALIGNMENT - 1, 0, LZMA_FILTER_LZMA2, 1, (uint8_t)dictionary_code};
    memcpy(headers, stream, sizeof stream);
    append_crc(headers + sizeof stream - FLAGS_SIZE, FLAGS_SIZE);
    memcpy(headers + LZMA_STREAM_HEADER_SIZE, block, sizeof block);
    append_crc(headers + LZMA_STREAM_HEADER_SIZE, sizeof block);
}

uint64_t xz_write_headers(uint8_t headers[XZ_HEADERS_SIZE], size_t dictionary_size)
{
    unsigned code = 0;
    while (code < MAX_DICTIONARY_CODE && lzma2_dictionary_size(code) < dictionary_size)
        code++;
    write_headers(headers, code);
    return lzma2_dictionary_size(code);
}

uint64_t xz_read_headers(const uint8_t headers[XZ_HEADERS_SIZE])
{
    const unsigned code = headers[DICTIONARY_CODE_AT];
    uint8_t expected[XZ_HEADERS_SIZE];
    write_headers(expected, code);
    if (code > MAX_DICTIONARY_CODE || memcmp(headers, expected, sizeof expected) != 0)
        return 0;
    return lzma2_dictionary_size(code);
}

/* 1.2: seven bits to a byte, the lowest first. */
static size_t put_number(uint8_t *to, uint64_t number)
{
    size_t length = 0;
    for (; number >= 0x80; number >>= 7)
        to[length++] = (uint8_t)(number | 0x80);
    to[length++] = (uint8_t)number;
    return length;
}

/* 4: an indicator of 0, and a list of one block. `index` is zero on entry. */
static size_t write_index(uint8_t *index, uint64_t block_size, uint64_t raw_size)
{
    size_t length = 1;
    length += put_number(index + length, 1);
    length += put_number(index + length, block_size);
    length += put_number(index + length, raw_size);
    length += -length % ALIGNMENT;
    append_crc(index, length);
    return length + CRC_SIZE;
}

size_t xz_write_trailer(uint8_t trailer[XZ_MAX_TRAILER_SIZE], uint64_t coded_size,
                        uint64_t raw_size, uint32_t crc)
{
    /* The end of the chunks is a zero byte, and so is the padding before the check (3.3, 3.4). */
    memset(trailer, 0, XZ_MAX_TRAILER_SIZE);
    const uint64_t block_size = coded_size - LZMA_STREAM_HEADER_SIZE + 1 + CRC_SIZE;
    const size_t index_at = 1 + (size_t)(-block_size % ALIGNMENT) + CRC_SIZE;
    store_le32(trailer + index_at - CRC_SIZE, crc);
    const size_t index_size = write_index(trailer + index_at, block_size, raw_size);

    /* 2.1.2: a CRC-32, the size of the index, the stream's flags again, and a magic number. */
    uint8_t *footer = trailer + index_at + index_size;
    uint8_t fields[] = {0, 0, 0, 0, 0, LZMA_CHECK_CRC32, 'Y', 'Z'};
    store_le32(fields, (uint32_t)(index_size / ALIGNMENT - 1));
    store_le32(footer, lzma_crc32(fields, sizeof fields - 2, 0));
    memcpy(footer + CRC_SIZE, fields, sizeof fields);
    return index_at + index_size + LZMA_STREAM_HEADER_SIZE;
}

/* Multiplies polynomials modulo the CRC's own (section 6), whose highest bit stands for x^0. */
static uint32_t crc_multiply(uint32_t left, uint32_t right)
{
    const uint32_t polynomial = 0xEDB88320;
    uint32_t product = 0;
    for (; left != 0; left <<= 1) {
        product ^= left >> 31 != 0 ? right : 0;
        right = right >> 1 ^ ((right & 1) != 0 ? polynomial : 0);
    }
    return product;
}

/* A CRC is linear, and each byte that follows multiplies it by x^8. */
static uint32_t crc_of_both(uint32_t first, uint32_t second, size_t second_size)
{
    for (uint32_t power = 1U << (31 - 8); second_size > 0; second_size /= 2) {
        if (second_size % 2 != 0)
            first = crc_multiply(first, power);
        power = crc_multiply(power, power);
    }
    return first ^ second;
}

pleat_status xz_join(pleat_call *call, const pleat_piece *piece, pleat_joint *joint)
{
    uint64_t *state = joint->state;
    if ((piece->flags & PLEAT_PIECE_FIRST) != 0)
        state[STATE_DICTIONARY] = piece->note[XZ_NOTE_DICTIONARY];
    if (piece->raw_size > state[STATE_DICTIONARY])
        return pleat_fail(call, PLEAT_UNSUPPORTED, "an xz piece is longer than the dictionary");
    state[STATE_CODED_SIZE] += piece->coded_size;
    state[STATE_RAW_SIZE] += piece->raw_size;
    const uint32_t crc = crc_of_both((uint32_t)state[STATE_CRC], (uint32_t)piece->note[XZ_NOTE_CRC],
                                     piece->raw_size);
    state[STATE_CRC] = crc;
    if ((piece->flags & PLEAT_PIECE_LAST) != 0)
        joint->length = (uint32_t)xz_write_trailer(joint->bytes, state[STATE_CODED_SIZE],
                                                   state[STATE_RAW_SIZE], crc);
    return PLEAT_OK;
}
