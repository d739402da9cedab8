#include "archiver/fs/git/index_file.h"

#include "formats/base/big_endian.h"
#include "formats/base/field_reader.h"
#include "formats/base/nettle_digest.h"
#include "formats/base/span_text.h"
#include "formats/entry.h"

#include <inttypes.h>
#include <nettle/sha1.h>
#include <nettle/sha2.h>

/* "The Git index file has the following format": the header, and that of an extension. */
enum { SIGNATURE_SIZE = 4, HEADER_VERSION = 4, HEADER_COUNT = 8, HEADER_SIZE = 12 };
enum { VERSION_OLDEST = 2, VERSION_PREFIX_COMPRESSED = 4, EXTENSION_HEADER_SIZE = 8 };

/* "Index entry": the data of stat(2), the object's hash, and one or two fields of flags. */
enum { STAT_MODE = 24, STAT_SIZE = 40, FLAGS_SIZE = 2, ENTRY_ALIGNMENT = 8 };
enum { MODE_TYPE = 0170000, MODE_SYMLINK = 0120000, MODE_GITLINK = 0160000 };
enum { FLAG_EXTENDED = 0x4000, EXTENDED_SKIP_WORKTREE = 0x4000 };

static bool fail_damaged(failure *why, const char *fault)
{
    return fail(why, FAILURE_DAMAGED, "it is damaged: %s", fault);
}

bool is_null_hash(span hash)
{
    return count_leading_zeros(hash) == hash.size;
}

/* With index.skipHash, git writes a null hash. */
static bool has_checksum(span content, span checksum, const struct nettle_hash *hash)
{
    if (is_null_hash(checksum))
        return true;
    union {
        struct sha1_ctx sha1;
        struct sha256_ctx sha256;
    } state;
    uint8_t digest[SHA256_DIGEST_SIZE];
    hash->init(&state);
    hash->update(&state, content.size, content.data);
    FINISH_DIGEST(hash->digest, &state, checksum.size, digest);
    return memcmp(digest, checksum.data, checksum.size) == 0;
}

static uint16_t read_flags(field_reader *from)
{
    uint8_t flags[FLAGS_SIZE];
    read_into(from, flags, sizeof flags);
    return get16_be(flags);
}

/* gitformat-pack(5), "offset encoding": seven bits a byte, the highest first, and each further byte
 * adds one to those before it. */
static size_t read_dropped_length(field_reader *from)
{
    uint8_t byte = read_u8(from);
    size_t length = byte & 0x7F;
    while (byte >= 0x80 && fields_require(from, length <= MAX_NAME_LENGTH)) {
        byte = read_u8(from);
        length = (length + 1) << 7 | (byte & 0x7F);
    }
    return length;
}

/* In version 4 a path is that of the previous entry, with its end replaced. Returns NULL only if
 * memory runs out. */
static char *read_path(field_reader *from, uint32_t version, const char *previous, arena *pool,
                       failure *why)
{
    size_t kept = 0;
    if (version == VERSION_PREFIX_COMPRESSED) {
        const size_t dropped = read_dropped_length(from);
        kept = fields_require(from, dropped <= strlen(previous)) ? strlen(previous) - dropped : 0;
    }
    const span end = read_bytes(from, strnlen((const char *)from->rest.data, from->rest.size));
    read_bytes(from, 1); /* the NUL */
    fields_require(from, kept + end.size <= MAX_NAME_LENGTH);
    char *path = arena_take(pool, kept + end.size + 1, why);
    if (path != NULL)
        *put_bytes(put_bytes((uint8_t *)path, previous, kept), end.data, end.size) = '\0';
    return path;
}

static bool read_entry(index_file *into, field_reader *from, uint32_t version, size_t hash_size,
                       arena *pool, failure *why)
{
    const size_t size_before = from->rest.size;
    uint8_t status[STAT_SIZE];
    read_into(from, status, sizeof status);
    read_bytes(from, hash_size);
    const uint16_t extended_flags = read_flags(from) & FLAG_EXTENDED ? read_flags(from) : 0;
    const uint32_t type = get32_be(status + STAT_MODE) & MODE_TYPE;
    const char *previous = into->entries.count > 0 ? array_last(&into->entries)->path : "";
    const index_entry next = {.path = read_path(from, version, previous, pool, why),
                              .is_submodule = type == MODE_GITLINK,
                              .is_symlink = type == MODE_SYMLINK,
                              .skips_worktree = (extended_flags & EXTENDED_SKIP_WORKTREE) != 0};
    if (version != VERSION_PREFIX_COMPRESSED)
        read_bytes(from, (from->rest.size - size_before) % ENTRY_ALIGNMENT);
    return next.path != NULL &&
           (!from->is_broken || fail_damaged(why, "an entry is malformed or cut short")) &&
           array_push(&into->entries, next, why);
}

/* An extension whose name begins with a capital is a cache, and may be skipped. "sdir" only
 * announces that there are entries for sparse folders. */
static bool read_extensions(index_file *into, span rest, failure *why)
{
    while (rest.size > 0) {
        span header;
        span body;
        if (!take_span(&rest, EXTENSION_HEADER_SIZE, &header) ||
            !take_span(&rest, get32_be(header.data + SIGNATURE_SIZE), &body))
            return fail_damaged(why, "an extension is cut short");
        if (span_has_at(header, 0, "link"))
            into->link = body;
        else if (!span_has_at(header, 0, "sdir") && (header.data[0] < 'A' || header.data[0] > 'Z'))
            return fail(why, FAILURE_UNSUPPORTED, "pleat does not know its extension '%.*s'",
                        SIGNATURE_SIZE, (const char *)header.data);
    }
    return true;
}

bool index_file_parse(index_file *into, span bytes, const struct nettle_hash *hash, arena *pool,
                      failure *why)
{
    *into = (index_file){0};
    if (bytes.size < HEADER_SIZE + hash->digest_size || !span_has_at(bytes, 0, "DIRC"))
        return fail_damaged(why, "it has no header");
    const uint32_t version = get32_be(bytes.data + HEADER_VERSION);
    if (version < VERSION_OLDEST || version > VERSION_PREFIX_COMPRESSED)
        return fail(why, FAILURE_UNSUPPORTED, "pleat does not know its version, %" PRIu32, version);
    const span content = {bytes.data, bytes.size - hash->digest_size};
    if (!has_checksum(content, (span){bytes.data + content.size, hash->digest_size}, hash))
        return fail_damaged(why, "its checksum is wrong");
    field_reader from = fields_of(content);
    read_bytes(&from, HEADER_SIZE);
    for (uint32_t left = get32_be(bytes.data + HEADER_COUNT); left > 0; left--) {
        if (!read_entry(into, &from, version, hash->digest_size, pool, why))
            return false;
    }
    return read_extensions(into, from.rest, why);
}
