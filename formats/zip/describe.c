/* From a header's fields to the entry model. */
#include "formats/base/field_reader.h"
#include "formats/zip/pleat_field.h"
#include "formats/zip/reader.h"
#include "formats/zip/times.h"

/* Deflate turns a byte into at most this many. */
enum { DEFLATE_MAX_RATIO = 1032 };

static bool is_windows(uint8_t host)
{
    return host == HOST_DOS || host == HOST_NTFS || host == HOST_NTFS_INFOZIP || host == HOST_VFAT;
}

/* Any other Unix type counts as a file: `zip -` records the mode of the pipe that it read. */
static void describe_mode(entry *into, const zip_header *header)
{
    const uint32_t mode = header->attributes >> 16;
    into->has_mode = mode != 0 && (header->host == HOST_UNIX || header->host == HOST_OSX ||
                                   (header->attributes & DOS_HAS_UNIX_MODE));
    const uint32_t type = into->has_mode ? mode & UNIX_TYPE : 0;
    const bool looks_like_directory =
        type == UNIX_DIRECTORY || (type == 0 && (header->attributes & DOS_DIRECTORY));
    if (looks_like_directory && header->size == 0)
        into->type = ENTRY_DIRECTORY;
    else if (type == UNIX_SYMLINK && into->type == ENTRY_FILE)
        into->type = ENTRY_SYMLINK;

    /* Bits that were meant for a file would shut everyone out of a directory. */
    if ((mode & MODE_BITS) == 0 && type == 0)
        into->has_mode = false;
    if (into->type == ENTRY_DIRECTORY && type != UNIX_DIRECTORY && (mode & 0111) == 0)
        into->has_mode = false;
    if (into->has_mode)
        into->mode = mode & MODE_BITS;
    else
        entry_set_default_mode(into, into->from_windows && (header->attributes & DOS_READ_ONLY));
}

static void describe_cipher(entry *into, const zip_header *header)
{
    if (!(header->flags & FLAG_ENCRYPTED))
        return;
    into->cipher = header->flags & FLAG_STRONG_ENCRYPTION ? CIPHER_UNSUPPORTED : CIPHER_ZIPCRYPTO;
    if (header->method != METHOD_AES)
        return;
    const span field = find_extra(header->extra, EXTRA_AES);
    into->cipher = CIPHER_UNSUPPORTED;
    if (field.size < AES_FIELD_SIZE || field.data[4] < CIPHER_AES128 ||
        field.data[4] > CIPHER_AES256)
        return;
    into->cipher = (cipher_kind)field.data[4];
    into->method = get16(field.data + 5);
    into->has_crc32 = get16(field.data) != AES_WITHOUT_CRC;
}

/* A size of one byte, and a number of that many. */
static uint64_t read_id(field_reader *field)
{
    const uint8_t size = read_u8(field);
    return fields_require(field, size > 0 && size <= sizeof(uint64_t)) ? read_fixed(field, size)
                                                                       : 0;
}

static bool describe_owner(entry *into, const zip_header *header, arena *pool, failure *why)
{
    enum { FIELD_VERSION = 1 };
    field_reader field = fields_of(find_extra(header->extra, EXTRA_OWNER));
    if (read_u8(&field) != FIELD_VERSION)
        return true;
    metadata owner = {.has_owner = true, .user_id = read_id(&field)};
    owner.group_id = read_id(&field);
    if (field.is_broken)
        return true;
    into->metadata = arena_copy(pool, &owner, sizeof owner, why);
    return into->metadata != NULL;
}

bool zip_describe(zip_entry *member, const zip_header *header, name_decoder *names, arena *pool,
                  failure *why)
{
    const pleat_field own = pleat_field_read(header);
    *member = (zip_entry){
        .entry = {.size = min_u64(header->size, INT64_MAX),
                  .packed_size = min_u64(header->packed_size, INT64_MAX),
                  .crc32 = header->crc32,
                  .has_crc32 = true,
                  .method = header->method,
                  .from_windows = is_windows(header->host)},
        .offset = header->offset,
        .flags = header->flags,
        .password_check = (uint8_t)(header->flags & FLAG_DESCRIPTOR ? header->dos_time >> 8
                                                                    : header->crc32 >> 24),
    };
    entry *into = &member->entry;
    span name = header->name;
    const bool keeps_bytes = own.name_is_bytes && names->chosen.name == NULL;
    if ((!keeps_bytes && !zip_decode_name(names, header, &name, why)) ||
        !entry_set_name(into, name, into->from_windows, pool, why) ||
        !describe_owner(into, header, pool, why))
        return false;
    if (into->name_length < name.size) /* the name ended in a slash */
        into->type = ENTRY_DIRECTORY;
    describe_mode(into, header);
    describe_cipher(into, header);
    zip_read_time(header, into);
    if (own.nanoseconds != 0)
        into->mtime_nanoseconds = own.nanoseconds;

    /* Without a CRC there is no telling whether the field is about this content. */
    into->digest = into->has_crc32 ? own.digest : NULL;
    member->has_index = into->cipher == CIPHER_NONE && own.index.size > 0;
    member->size_may_wrap = into->method == METHOD_DEFLATE && !header->is_zip64 &&
                            own.digest == NULL && own.index.size == 0 &&
                            header->packed_size > (header->size + OVERFLOW_32) / DEFLATE_MAX_RATIO;
    if (!method_is_private(into->method) || own.codec_name.size == 0)
        return true;
    into->method_name =
        arena_text(pool, (const char *)own.codec_name.data, own.codec_name.size, why);
    return into->method_name != NULL;
}

span zip_index_of(const zip_entry *member)
{
    if (!member->has_index)
        return (span){0};
    zip_header header;
    zip_parse_central(member->record, &header);
    return pleat_field_read(&header).index;
}
