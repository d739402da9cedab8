/* The headers of RAR 5, as in RARLAB's "RAR 5.0 archive format". */
#include "formats/base/crc32.h"
#include "formats/base/field_reader.h"
#include "formats/base/filetime.h"
#include "formats/base/nettle_digest.h"
#include "formats/rar/block.h"
#include "formats/rar/rar5_spec.h"

#include <inttypes.h>
#include <nettle/sha2.h>
#include <stdio.h>

enum { NANOSECONDS = 1000000000 };

/* RAR's "vint" is a varint below 2^63. */
static uint64_t read_vint(field_reader *fields)
{
    uint64_t value;
    return fields_require(fields, take_varint(&fields->rest, &value)) ? value : 0;
}

static char *read_text(field_reader *fields, arena *pool, failure *why)
{
    const span text = read_bytes(fields, read_vint(fields));
    return arena_text(pool, (const char *)text.data, text.size, why);
}

static size_t size_of(span start)
{
    span rest = {start.data + RAR5_CRC_SIZE, RAR5_MAX_SIZE_BYTES};
    uint64_t size;
    return take_varint(&rest, &size) ? (size_t)(rest.data - start.data) + (size_t)size : 0;
}

/* Returns the flags. Only a file's record has an initialisation vector. */
static uint64_t read_encryption(field_reader *fields, bool has_iv, rar_encryption *into)
{
    *into = (rar_encryption){RAR_CIPHER_OTHER, .salt_size = RAR_SALT_SIZE};
    if (read_vint(fields) != 0)
        return 0;
    into->cipher = RAR_CIPHER_RAR5;
    const uint64_t flags = read_vint(fields);
    read_into(fields, &into->log2_iterations, 1);
    read_into(fields, into->salt, sizeof into->salt);
    read_into(fields, into->iv, has_iv ? sizeof into->iv : 0);
    if (flags & RAR5_CIPHER_HAS_CHECK) {
        read_into(fields, into->password_check, sizeof into->password_check);
        struct sha256_ctx hash;
        uint8_t sum[SHA256_DIGEST_SIZE];
        sha256_init(&hash);
        sha256_update(&hash, sizeof into->password_check, into->password_check);
        FINISH_DIGEST(sha256_digest, &hash, sizeof sum, sum);
        into->has_password_check = read_u32(fields) == get32(sum);
    }
    return flags;
}

static void read_time(field_reader *fields, entry *into)
{
    const uint64_t flags = read_vint(fields);
    if (!(flags & RAR5_TIME_MODIFIED))
        return;
    into->has_mtime = true;
    const uint32_t low = read_u32(fields);
    if (!(flags & RAR5_TIME_IS_UNIX)) {
        const uint64_t ticks = (uint64_t)read_u32(fields) << 32 | low;
        into->mtime = (int64_t)(ticks / NTFS_TICKS) + NTFS_EPOCH;
        into->mtime_nanoseconds = (uint32_t)(ticks % NTFS_TICKS * 100);
        return;
    }
    into->mtime = low;
    read_bytes(fields,
               (flags & RAR5_TIME_CREATED ? 4U : 0U) + (flags & RAR5_TIME_ACCESSED ? 4U : 0U));
    if (flags & RAR5_TIME_HAS_NANOSECONDS)
        into->mtime_nanoseconds = read_u32(fields) % NANOSECONDS;
}

static bool read_link(field_reader *fields, rar_member *into, arena *pool, failure *why)
{
    const uint64_t kind = read_vint(fields);
    read_vint(fields);
    char *target = read_text(fields, pool, why);
    if (target == NULL)
        return false;
    if (kind == RAR5_LINK_COPY) {
        into->copy_of = target;
        return true;
    }
    for (char *at = target; into->entry.from_windows && (at = strchr(at, '\\')) != NULL;)
        *at = '/';
    into->entry.link_target = target;
    into->entry.type = kind == RAR5_LINK_HARD ? ENTRY_HARDLINK : ENTRY_SYMLINK;
    into->entry.size = 0;
    return true;
}

static bool read_owner(field_reader *fields, metadata *into, arena *pool, failure *why)
{
    const uint64_t flags = read_vint(fields);
    if ((flags & RAR5_OWNER_USER && (into->user_name = read_text(fields, pool, why)) == NULL) ||
        (flags & RAR5_OWNER_GROUP && (into->group_name = read_text(fields, pool, why)) == NULL))
        return false;
    into->user_id = flags & RAR5_OWNER_USER_ID ? read_vint(fields) : 0;
    into->group_id = flags & RAR5_OWNER_GROUP_ID ? read_vint(fields) : 0;
    into->has_owner = flags & RAR5_OWNER_USER_ID && flags & RAR5_OWNER_GROUP_ID;
    return true;
}

/* An older version of a file gets its number after the name, as RAR 4 stores it. */
static bool read_version(field_reader *fields, entry *into, arena *pool, failure *why)
{
    read_vint(fields);
    char suffix[sizeof ";18446744073709551615"];
    const int length = snprintf(suffix, sizeof suffix, ";%" PRIu64, read_vint(fields));
    buffer name = {0};
    const bool ok = buffer_append(&name, into->name, into->name_length, why) &&
                    buffer_append(&name, suffix, (size_t)length, why) &&
                    rar_set_name(into, span_of_buffer(&name), pool, why);
    buffer_free(&name);
    return ok;
}

static bool read_record(field_reader *fields, rar_member *into, arena *pool, failure *why)
{
    switch (read_vint(fields)) {
    case RAR5_RECORD_ENCRYPTION:
        into->sums.are_keyed =
            read_encryption(fields, true, &into->encryption) & RAR5_CIPHER_KEYS_SUMS;
        return true;
    case RAR5_RECORD_HASH:
        into->sums.has_hash = read_vint(fields) == RAR5_HASH_BLAKE2SP;
        read_into(fields, into->sums.hash, into->sums.has_hash ? RAR_HASH_SIZE : 0);
        return true;
    case RAR5_RECORD_TIME:
        read_time(fields, &into->entry);
        return true;
    case RAR5_RECORD_VERSION:
        return read_version(fields, &into->entry, pool, why);
    case RAR5_RECORD_LINK:
        return read_link(fields, into, pool, why);
    case RAR5_RECORD_OWNER:
        return read_owner(fields, &into->owner, pool, why);
    default:
        return true;
    }
}

static void read_compression(uint64_t bits, rar_member *into)
{
    into->version = bits & RAR5_VERSION_MASK ? RAR_VERSION_7 : RAR_VERSION_5;
    into->is_rar5 = true;
    into->is_solid = bits & RAR5_SOLID;
    into->is_stored = (bits >> RAR5_METHOD_SHIFT & RAR5_METHOD_MASK) == 0;
    into->log2_dictionary =
        RAR5_MIN_LOG2_DICTIONARY + (bits >> RAR5_DICTIONARY_SHIFT & RAR5_DICTIONARY_MASK);
}

static bool read_file(field_reader *fields, span extra, rar_member *into, arena *pool, failure *why)
{
    entry *described = &into->entry;
    const uint64_t flags = read_vint(fields);
    const uint64_t size = read_vint(fields);
    const uint64_t attributes = read_vint(fields);
    described->type = flags & RAR5_FILE_DIRECTORY ? ENTRY_DIRECTORY : ENTRY_FILE;
    described->size = flags & RAR5_FILE_SIZE_UNKNOWN ? SIZE_UNKNOWN : size;
    described->has_mtime = flags & RAR5_FILE_HAS_TIME;
    described->mtime = described->has_mtime ? read_u32(fields) : 0;
    into->sums.has_crc32 = flags & RAR5_FILE_HAS_CRC;
    into->sums.crc32 = into->sums.has_crc32 ? read_u32(fields) : 0;
    read_compression(read_vint(fields), into);
    rar_describe_mode(described, attributes, read_vint(fields) == RAR5_HOST_UNIX);
    if (!rar_set_name(described, read_bytes(fields, read_vint(fields)), pool, why))
        return false;
    for (field_reader records = fields_of(extra); records.rest.size > 0 && !fields->is_broken;) {
        field_reader record = fields_of(read_bytes(&records, read_vint(&records)));
        if (!read_record(&record, into, pool, why))
            return false;
        fields_require(fields, !records.is_broken && !record.is_broken);
    }
    return true;
}

static void read_main(field_reader *fields, rar_volume_facts *into)
{
    const uint64_t flags = read_vint(fields);
    const uint64_t number = flags & RAR5_MAIN_HAS_NUMBER ? read_vint(fields) : 0;
    *into = (rar_volume_facts){.is_in_series = flags & RAR5_MAIN_VOLUME,
                               .is_known_as_later = number > 0,
                               .has_part_names = true,
                               .has_number = true,
                               .number = number};
}

static bool read_fields(rar_block_reader *reader, field_reader *fields, rar_block *block,
                        failure *why)
{
    const uint64_t type = read_vint(fields);
    const uint64_t flags = read_vint(fields);
    const uint64_t extra_size = flags & RAR5_HAS_EXTRA ? read_vint(fields) : 0;
    block->data_size = flags & RAR5_HAS_DATA ? read_vint(fields) : 0;
    if (extra_size > fields->rest.size)
        return rar_fail_header(reader, why);
    fields->rest.size -= (size_t)extra_size;
    const span extra = {fields->rest.data + fields->rest.size, (size_t)extra_size};
    if (type == RAR5_TYPE_FILE) {
        block->kind = RAR_BLOCK_FILE;
        block->member.lacks_start = flags & RAR5_SPLIT_BEFORE;
        block->member.lacks_end = flags & RAR5_SPLIT_AFTER;
        return read_file(fields, extra, &block->member, reader->pool, why);
    }
    if (type == RAR5_TYPE_MAIN) {
        block->kind = RAR_BLOCK_MAIN;
        read_main(fields, &block->volume);
    } else if (type == RAR5_TYPE_ENCRYPTION) {
        read_encryption(fields, false, &reader->encryption);
    } else if (type == RAR5_TYPE_END) {
        block->kind = RAR_BLOCK_END;
        block->has_next_volume = read_vint(fields) & RAR5_END_HAS_NEXT_VOLUME;
    }
    return true;
}

bool rar5_read_block(rar_block_reader *reader, rar_block *block, failure *why)
{
    *block = (rar_block){0};
    if (!rar_read_header(reader, size_of, why))
        return false;
    field_reader fields = fields_of(span_of_buffer(&reader->header));
    const uint32_t crc32 = read_u32(&fields);
    if (crc32 != crc32_update(0, fields.rest.data, fields.rest.size))
        return rar_fail_header(reader, why);
    reader->is_password_proven |= reader->encryption.cipher != RAR_CIPHER_NONE;
    read_vint(&fields);
    return read_fields(reader, &fields, block, why) &&
           (!fields.is_broken || rar_fail_header(reader, why));
}
