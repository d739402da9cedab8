#include "formats/rar/block.h"

enum { DOS_READ_ONLY = 1 };

static bool take(rar_block_reader *reader, uint8_t *to, size_t size, failure *why)
{
    if (size > reader->end - reader->position)
        return fail_truncated(why);
    reader->position += size;
    return source_read(reader->from, reader->position - size, to, size, why);
}

/* An encrypted header follows its salt in RAR 4, and its initialisation vector in RAR 5. */
static bool find_header_key(rar_block_reader *reader, rar_key *key, failure *why)
{
    rar_encryption *how = &reader->encryption;
    return (how->cipher == RAR_CIPHER_RAR3 ? take(reader, how->salt, RAR3_SALT_SIZE, why)
                                           : take(reader, how->iv, sizeof how->iv, why)) &&
           rar_keyring_find(reader->keys, how, key, why);
}

/* `key` is NULL where the header is plain. */
static bool extend_header(rar_block_reader *reader, size_t wanted, rar_key *key, failure *why)
{
    buffer *header = &reader->header;
    const size_t more = (key != NULL ? (size_t)rar_whole_blocks(wanted) : wanted) - header->size;
    if (!buffer_reserve(header, more, why) || !take(reader, header->data + header->size, more, why))
        return false;
    if (key != NULL)
        rar_decrypt(key, key->iv, header->data + header->size, more);
    header->size += more;
    return true;
}

static bool is_password_in_doubt(const rar_block_reader *reader)
{
    return reader->encryption.cipher != RAR_CIPHER_NONE && !reader->is_password_proven &&
           !reader->encryption.has_password_check;
}

static bool read_with_key(rar_block_reader *reader, size_t (*size_of)(span start), rar_key *key,
                          failure *why)
{
    buffer *header = &reader->header;
    header->size = 0;
    if (!extend_header(reader, RAR_MIN_HEADER, key, why))
        return false;
    const size_t size = size_of(span_of_buffer(header));
    if (size < RAR_MIN_HEADER)
        return rar_fail_header(reader, why);
    if (!extend_header(reader, size, key, why))
        return why->kind == FAILURE_TRUNCATED && is_password_in_doubt(reader) &&
               rar_fail_header(reader, why);
    header->size = size;
    return true;
}

bool rar_read_header(rar_block_reader *reader, size_t (*size_of)(span start), failure *why)
{
    if (reader->encryption.cipher == RAR_CIPHER_NONE)
        return read_with_key(reader, size_of, NULL, why);
    rar_key key;
    const bool ok = find_header_key(reader, &key, why) && read_with_key(reader, size_of, &key, why);
    rar_key_wipe(&key);
    return ok;
}

bool rar_fail_header(const rar_block_reader *reader, failure *why)
{
    if (is_password_in_doubt(reader))
        return fail(why, FAILURE_PASSWORD,
                    "wrong password, or else the first encrypted header is damaged");
    return fail(why, FAILURE_DAMAGED, "damaged: a RAR header is malformed or fails its CRC");
}

void rar_describe_mode(entry *into, uint64_t attributes, bool is_unix)
{
    into->from_windows = !is_unix;
    into->has_mode = is_unix;
    if (is_unix)
        into->mode = attributes & MODE_BITS;
    else
        entry_set_default_mode(into, attributes & DOS_READ_ONLY);
}

bool rar_set_name(entry *into, span name, arena *pool, failure *why)
{
    if (name.size > MAX_NAME_LENGTH)
        return fail(why, FAILURE_DAMAGED, "damaged or hostile: a name is too long");
    into->name = arena_text(pool, (const char *)name.data, name.size, why);
    into->name_length = (uint32_t)name.size;
    return into->name != NULL;
}
