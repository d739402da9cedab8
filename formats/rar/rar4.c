/* The headers of RAR 1.5 to 4, as in the technical note that came with RAR 4. */
#include "formats/base/crc32.h"
#include "formats/base/field_reader.h"
#include "formats/base/utf8.h"
#include "formats/rar/block.h"
#include "formats/rar/rar4_spec.h"
#include "formats/rar/wide_name.h"
#include "formats/zip/times.h"

#include <sys/stat.h>

/* The four bits that describe the modification time in EXT_TIME. */
enum { MTIME_SHIFT = 12, TIME_PRESENT = 8, TIME_ODD_SECOND = 4, TIME_BYTES = 3, TICKS = 10000000 };

static size_t size_of(span start)
{
    return get16(start.data + RAR4_SIZE_AT);
}

static bool has_crc(span header, size_t covered, uint8_t type)
{
    return covered <= header.size &&
           get16(header.data) == (uint16_t)crc32_update(crc32_update(0, &type, 1),
                                                        header.data + RAR4_FLAGS_AT,
                                                        covered - RAR4_FLAGS_AT);
}

static bool is_sound(span header)
{
    const uint8_t type = header.data[RAR4_TYPE_AT];
    const uint16_t flags = get16(header.data + RAR4_FLAGS_AT);
    if (has_crc(header, header.size, type))
        return true;
    /* RAR 2 puts a comment inside the header, and leaves it out of the CRC. */
    if (type == RAR4_TYPE_MAIN && flags & RAR4_MAIN_COMMENT)
        return has_crc(header, RAR4_MAIN_SIZE, type);
    if (type == RAR4_TYPE_FILE && flags & RAR4_FILE_COMMENT && header.size >= RAR4_FILE_FIELDS)
        return has_crc(header, RAR4_FILE_FIELDS + (size_t)get16(header.data + RAR4_NAME_SIZE_AT),
                       type);
    /* The CRCs of RAR 2's other blocks follow no one rule. Those blocks are skipped anyway, so all
     * that matters is that this is not a file's header with a damaged type. */
    return type >= RAR4_TYPE_OLD_COMMENT && type <= RAR4_TYPE_OLD_SIGNATURE &&
           !has_crc(header, header.size, RAR4_TYPE_FILE);
}

static void read_fine_time(field_reader field, entry *into)
{
    const unsigned form = (unsigned)read_fixed(&field, 2) >> MTIME_SHIFT;
    const unsigned size =
        form & TIME_BYTES; /* the bytes that are there are the high ones of three */
    const uint32_t ticks = (uint32_t)read_fixed(&field, size) << 8 * (TIME_BYTES - size);
    if (!(form & TIME_PRESENT) || field.is_broken)
        return;
    into->mtime += (form & TIME_ODD_SECOND) != 0;
    into->mtime_nanoseconds = ticks % TICKS * 100;
}

/* A Unicode name is UTF-8, or else follows the legacy name and a NUL in a form of its own. */
static bool read_name(rar_member *into, span field, bool is_unicode, arena *pool, failure *why)
{
    const span legacy = {field.data, strnlen((const char *)field.data, field.size)};
    buffer wide = {0};
    const bool is_wide = is_unicode && legacy.size < field.size &&
                         rar_decode_wide_name(field, legacy.size, &wide, why) && wide.size > 0;
    into->has_legacy_name = !is_wide && !(is_unicode && span_is_utf8(legacy));
    const bool ok = rar_set_name(&into->entry, is_wide ? span_of_buffer(&wide) : legacy, pool, why);
    buffer_free(&wide);
    return ok;
}

static void describe(rar_member *into, const uint8_t *header, uint16_t flags)
{
    const uint32_t attributes = get32(header + RAR4_ATTRIBUTES_AT);
    const bool is_unix =
        header[RAR4_HOST_AT] == RAR4_HOST_UNIX || header[RAR4_HOST_AT] == RAR4_HOST_BEOS;
    *into = (rar_member){
        .entry = {.size = get32(header + RAR4_FILE_SIZE_AT)},
        .sums = {.crc32 = get32(header + RAR4_FILE_CRC_AT), .has_crc32 = true},
        .version = header[RAR4_VERSION_AT],
        .is_stored = header[RAR4_METHOD_AT] == RAR4_METHOD_STORED,
        .is_solid = flags & RAR4_FILE_SOLID,
        .lacks_start = flags & RAR4_FILE_SPLIT_BEFORE,
        .lacks_end = flags & RAR4_FILE_SPLIT_AFTER,
    };
    if ((flags & RAR4_FILE_DIRECTORY) == RAR4_FILE_DIRECTORY ||
        (into->version < RAR_VERSION_2 && !is_unix && attributes & RAR4_DOS_DIRECTORY))
        into->entry.type = ENTRY_DIRECTORY;
    else if (is_unix && S_ISLNK(attributes))
        into->entry.type = ENTRY_SYMLINK;
    if (flags & RAR4_FILE_ENCRYPTED)
        into->encryption.cipher =
            into->version >= RAR_VERSION_3 ? RAR_CIPHER_RAR3 : RAR_CIPHER_OTHER;
    rar_describe_mode(&into->entry, attributes, is_unix);
    zip_read_time(&(zip_header){.dos_time = get32(header + RAR4_TIME_AT)}, &into->entry);
}

/* A service header has the same fields. */
static bool read_file(rar_block_reader *reader, span rest, rar_block *block, failure *why)
{
    const uint16_t flags = get16(rest.data + RAR4_FLAGS_AT);
    span fields, high, name, salt;
    if (!take_span(&rest, RAR4_FILE_FIELDS, &fields) ||
        !take_span(&rest, flags & RAR4_FILE_LARGE ? RAR4_HIGH_SIZES : 0, &high) ||
        !take_span(&rest, get16(fields.data + RAR4_NAME_SIZE_AT), &name))
        return rar_fail_header(reader, why);
    block->data_size = get32(fields.data + RAR4_DATA_SIZE_AT);
    block->data_size |= high.size > 0 ? (uint64_t)get32(high.data) << 32 : 0;
    if (fields.data[RAR4_TYPE_AT] == RAR4_TYPE_SERVICE) {
        block->sign = RAR3_SIGN_OPTIONAL;
        return true;
    }
    if (!take_span(&rest, flags & RAR4_FILE_SALT ? RAR3_SALT_SIZE : 0, &salt))
        return rar_fail_header(reader, why);

    rar_member *member = &block->member;
    block->kind = RAR_BLOCK_FILE;
    describe(member, fields.data, flags);
    block->sign = member->version >= RAR_VERSION_3 ? RAR3_SIGN_REQUIRED
                  : flags & RAR4_FILE_FINE_TIME    ? RAR3_SIGN_OPTIONAL
                                                   : RAR3_SIGN_NONE;
    member->entry.size |= high.size > 0 ? (uint64_t)get32(high.data + 4) << 32 : 0;
    put_bytes(member->encryption.salt, salt.data, salt.size);
    member->encryption.salt_size = (uint8_t)salt.size;
    if (flags & RAR4_FILE_FINE_TIME)
        read_fine_time(fields_of(rest), &member->entry);
    return read_name(member, name, flags & RAR4_FILE_UNICODE, reader->pool, why);
}

static void read_main(rar_block_reader *reader, uint16_t flags, rar_block *block)
{
    block->kind = RAR_BLOCK_MAIN;
    block->volume = (rar_volume_facts){
        .is_in_series = flags & RAR4_MAIN_VOLUME,
        .is_known_as_later = flags & RAR4_MAIN_PART_NAMES && !(flags & RAR4_MAIN_FIRST_VOLUME),
        .has_part_names = flags & RAR4_MAIN_PART_NAMES,
    };
    if (flags & (RAR4_MAIN_PART_NAMES | RAR4_MAIN_FIRST_VOLUME | RAR4_MAIN_ENCRYPTED))
        block->sign = RAR3_SIGN_REQUIRED;
    if (flags & RAR4_MAIN_ENCRYPTED)
        reader->encryption = (rar_encryption){RAR_CIPHER_RAR3, .salt_size = RAR3_SALT_SIZE};
}

bool rar4_read_block(rar_block_reader *reader, rar_block *block, failure *why)
{
    *block = (rar_block){0};
    if (!rar_read_header(reader, size_of, why))
        return false;
    const span header = span_of_buffer(&reader->header);
    const uint8_t type = header.data[RAR4_TYPE_AT];
    const uint16_t flags = get16(header.data + RAR4_FLAGS_AT);
    const bool is_encrypted = reader->encryption.cipher != RAR_CIPHER_NONE;
    if (!(is_encrypted ? has_crc(header, header.size, type) : is_sound(header)) ||
        (flags & RAR4_HAS_DATA && header.size < RAR4_DATA_SIZE_AT + 4))
        return rar_fail_header(reader, why);
    reader->is_password_proven |= is_encrypted;
    if (type == RAR4_TYPE_FILE || type == RAR4_TYPE_SERVICE)
        return read_file(reader, header, block, why);
    block->data_size = flags & RAR4_HAS_DATA ? get32(header.data + RAR4_DATA_SIZE_AT) : 0;
    if (type == RAR4_TYPE_MAIN)
        read_main(reader, flags, block);
    if (type == RAR4_TYPE_END)
        *block = (rar_block){RAR_BLOCK_END, RAR3_SIGN_REQUIRED,
                             .has_next_volume = flags & RAR4_END_HAS_NEXT_VOLUME};
    return true;
}
