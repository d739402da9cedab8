#include "archiver/fs/git/split_index.h"

#include "archiver/fs/git/files.h"
#include "formats/base/big_endian.h"

#include <nettle/sha2.h>
#include <sodium/utils.h>

#define SHARED_NAME "sharedindex."

/* An EWAH bitmap, from git's technical/bitmap-format: the numbers of its bits and of its words, the
 * words, and the place of the last marker. A marker word has a bit, how many words consist of that
 * bit, and how many literal words follow. */
enum { BITMAP_WORD_COUNT = 4, BITMAP_HEADER_SIZE = 8, BITMAP_TRAILER_SIZE = 4 };
enum { WORD_SIZE = 8, WORD_BITS = 64, MARKER_RUN_SHIFT = 1, MARKER_LITERALS_SHIFT = 33 };

static uint64_t get_word(span words, size_t index)
{
    const uint8_t *word = words.data + index * WORD_SIZE;
    return (uint64_t)get32_be(word) << 32 | get32_be(word + 4);
}

/* Fails if the word has a bit at `count` or beyond. */
static bool set_bits(bool *bits, size_t count, uint64_t position, uint64_t word)
{
    for (; word != 0; word >>= 1, position++) {
        if (position >= count)
            return false;
        bits[position] = word & 1;
    }
    return true;
}

/* Expands the next bitmap into `count` zeroed bits. Returns whether it is sound. */
static bool take_bitmap(span *from, bool *bits, size_t count)
{
    span header;
    span words;
    span trailer;
    if (!take_span(from, BITMAP_HEADER_SIZE, &header) ||
        !take_span(from, (uint64_t)get32_be(header.data + BITMAP_WORD_COUNT) * WORD_SIZE, &words) ||
        !take_span(from, BITMAP_TRAILER_SIZE, &trailer))
        return false;
    const size_t word_count = words.size / WORD_SIZE;
    uint64_t position = 0;
    for (size_t next = 0; next < word_count;) {
        const uint64_t marker = get_word(words, next++);
        const uint32_t run = (uint32_t)(marker >> MARKER_RUN_SHIFT);
        for (uint64_t i = 0; (marker & 1) && i < run; i++) {
            if (!set_bits(bits, count, position + i * WORD_BITS, UINT64_MAX))
                return false;
        }
        position = min_u64(position + (uint64_t)run * WORD_BITS, count);
        for (uint64_t left = marker >> MARKER_LITERALS_SHIFT; left > 0; left--) {
            if (next == word_count || !set_bits(bits, count, position, get_word(words, next++)))
                return false;
            position += WORD_BITS;
        }
    }
    return true;
}

static bool fail_link(failure *why)
{
    return fail(why, FAILURE_DAMAGED, "it is damaged: its link to the shared index is malformed");
}

/* The split index begins with the entries that replace shared ones, and these have no paths. */
static bool apply_changes(index_file *split, const index_file *shared, span bitmaps, failure *why)
{
    const size_t count = shared->entries.count;
    bool *is_deleted = calloc(2 * count + 1, sizeof *is_deleted);
    if (is_deleted == NULL)
        return fail_memory(why);
    bool *is_replaced = is_deleted + count;
    bool ok =
        bitmaps.size == 0 ||
        (take_bitmap(&bitmaps, is_deleted, count) && take_bitmap(&bitmaps, is_replaced, count)) ||
        fail_link(why);
    const size_t own_count = split->entries.count;
    for (size_t i = 0, replaced = 0; ok && i < count; i++) {
        if (is_replaced[i] && (is_deleted[i] || replaced == own_count))
            ok = fail_link(why);
        else if (is_replaced[i])
            split->entries.items[replaced++].path = shared->entries.items[i].path;
        else if (!is_deleted[i])
            ok = array_push(&split->entries, shared->entries.items[i], why);
    }
    free(is_deleted);
    return ok;
}

static bool read_shared(index_file *shared, int git_dir, span id, const struct nettle_hash *hash,
                        arena *pool, failure *why)
{
    char name[sizeof SHARED_NAME + 2 * (size_t)SHA256_DIGEST_SIZE] = SHARED_NAME;
    sodium_bin2hex(name + strlen(SHARED_NAME), 2 * id.size + 1, id.data, id.size);
    buffer bytes = {0};
    bool ok = git_file_read(git_dir, name, 0, &bytes, why) &&
              (bytes.data != NULL || fail(why, FAILURE_DAMAGED, "its part %s is missing", name));
    if (ok && !index_file_parse(shared, span_of_buffer(&bytes), hash, pool, why)) {
        failure_prefix(why, name);
        ok = false;
    }
    buffer_free(&bytes);
    return ok;
}

bool split_index_merge(index_file *split, int git_dir, const struct nettle_hash *hash, arena *pool,
                       failure *why)
{
    span rest = split->link;
    span id;
    if (!take_span(&rest, hash->digest_size, &id))
        return fail_link(why);
    index_file shared = {0};
    const bool ok = is_null_hash(id) || (read_shared(&shared, git_dir, id, hash, pool, why) &&
                                         apply_changes(split, &shared, rest, why));
    array_free(&shared.entries);
    return ok;
}
