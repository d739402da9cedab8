#include "formats/rar/plain.h"

#include "formats/base/crc32.h"
#include "formats/rar/block.h"
#include "formats/rar/rar4_spec.h"
#include "formats/rar/rar5_spec.h"

enum { NORMAL_METHOD = 3 };

/* Compressed RAR 5 data is blocks, each with flags, a check byte, and a size of 1 to 3 bytes. */
enum { BLOCK_SIZE_AT = 2, SIZE_BYTES_SHIFT = 3, SIZE_BYTES_MASK = 3, LAST_BLOCK = 0x40 };

static uint8_t *close_rar4_header(uint8_t *header, uint8_t type, unsigned flags, uint8_t *end)
{
    const size_t size = (size_t)(end - header);
    put16(put16(put8(header + RAR4_TYPE_AT, type), (uint16_t)flags), (uint16_t)size);
    put16(header, (uint16_t)crc32_update(0, header + RAR4_TYPE_AT, size - RAR4_TYPE_AT));
    return end;
}

static uint8_t *put_rar4_headers(uint8_t *to, const rar_plain_file *file, const rar_member *member,
                                 bool is_first)
{
    if (is_first) {
        to = put_bytes(to, RAR4_SIGNATURE, RAR4_SIGNATURE_SIZE);
        memset(to, 0, RAR4_MAIN_SIZE);
        to = close_rar4_header(to, RAR4_TYPE_MAIN, RAR4_MAIN_SOLID, to + RAR4_MAIN_SIZE);
    }
    const uint64_t size = member->entry.size;
    uint8_t *at = put32(put32(to + RAR4_DATA_SIZE_AT, (uint32_t)file->packed_size), (uint32_t)size);
    at = put32(put32(put8(at, 0), member->sums.crc32), 0);
    at = put8(put8(at, (uint8_t)member->version), RAR4_METHOD_STORED + NORMAL_METHOD);
    at = put32(put16(at, 1), 0);
    at = put32(put32(at, (uint32_t)(file->packed_size >> 32)), (uint32_t)(size >> 32));
    return close_rar4_header(to, RAR4_TYPE_FILE,
                             RAR4_HAS_DATA | RAR4_FILE_LARGE | (is_first ? 0 : RAR4_FILE_SOLID),
                             put8(at, 'x'));
}

/* The fields start behind the CRC and one byte of size. */
static uint8_t *close_rar5_header(uint8_t *header, uint8_t *end)
{
    uint8_t *covered = header + RAR5_CRC_SIZE;
    put8(covered, (uint8_t)(end - covered - 1));
    put32(header, crc32_update(0, covered, (size_t)(end - covered)));
    return end;
}

/* A filter may span the whole dictionary, but libarchive takes none beyond half of its window. */
static uint64_t log2_window(const rar_member *first)
{
    enum { LOG2_LONGEST_FILTER = 22 };
    return first->log2_dictionary <= LOG2_LONGEST_FILTER
               ? first->log2_dictionary + 1
               : min_u64(first->log2_dictionary, RAR_MAX_LOG2_DICTIONARY);
}

static uint8_t *put_rar5_headers(uint8_t *to, const rar_plain_file *file, const rar_member *first,
                                 bool is_first)
{
    if (is_first) {
        to = put_bytes(to, RAR5_SIGNATURE, RAR5_SIGNATURE_SIZE);
        uint8_t *at = put8(to + RAR5_CRC_SIZE + 1, RAR5_TYPE_MAIN);
        to = close_rar5_header(to, put8(put8(at, 0), RAR5_MAIN_SOLID));
    }
    const uint64_t dictionary = log2_window(first) - RAR5_MIN_LOG2_DICTIONARY;
    uint8_t *at = put8(put8(to + RAR5_CRC_SIZE + 1, RAR5_TYPE_FILE), RAR5_HAS_DATA);
    at = put8(put_varint(put8(put_varint(at, file->packed_size), 0), file->size), 0);
    at = put_varint(at, dictionary << RAR5_DICTIONARY_SHIFT | NORMAL_METHOD << RAR5_METHOD_SHIFT |
                            (is_first ? 0 : RAR5_SOLID));
    return close_rar5_header(to, put8(put8(put8(at, 0), 1), 'x'));
}

/* Encryption pads the data, and libarchive would take the padding for another block. */
static bool drop_padding(rar_plain_file *file, failure *why)
{
    for (uint64_t offset = 0; offset + BLOCK_SIZE_AT < file->packed_size;) {
        uint8_t header[BLOCK_SIZE_AT + sizeof(uint32_t)] = {0};
        if (!source_read(file->packed, offset, header,
                         min_size(sizeof header, file->packed_size - offset), why))
            return false;
        const unsigned size_bytes = (header[0] >> SIZE_BYTES_SHIFT & SIZE_BYTES_MASK) + 1U;
        offset += BLOCK_SIZE_AT + size_bytes;
        offset += get32(header + BLOCK_SIZE_AT) & UINT32_MAX >> (32 - 8 * size_bytes);
        if (header[0] & LAST_BLOCK) {
            file->packed_size = min_u64(file->packed_size, offset);
            break;
        }
    }
    return true;
}

bool rar_plain_describe(rar_plain_file *file, uint8_t header[RAR_PLAIN_HEADER_MAX],
                        const rar_member *member, const rar_member *first, failure *why)
{
    const bool is_rar5 = member->version == RAR_VERSION_5;
    file->size = member->entry.size;
    if (is_rar5 && member->encryption.cipher != RAR_CIPHER_NONE && !drop_padding(file, why))
        return false;
    const uint8_t *end = is_rar5 ? put_rar5_headers(header, file, first, member == first)
                                 : put_rar4_headers(header, file, member, member == first);
    file->header = (span){header, (size_t)(end - header)};
    return true;
}
