/* Finds the distinct LMS substrings of a block with a hash table, or gives up early. */
#include "plugins/common/lms_dictionary.h"
#include "plugins/common/scramble.h"

#include <string.h>

enum {
    KEY_SIZE = sizeof(uint64_t),
    SEPARATOR = UINT8_MAX,
    /* So many substrings are hashed before the first of them is looked up. */
    BATCH = 256,
    /* Few smaller blocks repeat themselves enough. */
    LEAST_BLOCK_SIZE = 4096,
    /* The block has so many bytes for each byte of the dictionary, at least; for each substring in
     * it, at least; and for each entry of the table. */
    BYTES_PER_TEXT_BYTE = 4,
    BYTES_PER_SUBSTRING = 26,
    BYTES_PER_ENTRY = 20,
};

/* A substring of up to KEY_SIZE bytes is its own key, filled up with bytes of 255. It cannot begin
 * or end with one, so the key of a longer substring is a hash that begins with 255. No key is 0. */
typedef struct table_entry {
    uint64_t key;
    uint32_t offset;
    uint32_t uses;
} table_entry;

typedef struct collector {
    lms_dictionary *dictionary;
    table_entry *table;
    uint32_t table_size;
    uint32_t capacity;   /* of the dictionary's text */
    uint32_t most_count; /* of distinct substrings */
    size_t probes_left;  /* keeps the time linear, whatever the keys */
} collector;

static uint64_t hash_long_substring(const uint8_t *bytes, size_t length)
{
    uint64_t hash = scramble(length);
    for (size_t at = 0; at + KEY_SIZE < length; at += KEY_SIZE) {
        hash = scramble(hash ^ load_le64(bytes + at));
        hash ^= hash >> 32;
    }
    hash = scramble(scramble(hash) ^ load_le64(bytes + length - KEY_SIZE));
    return (hash ^ hash << 8 ^ hash >> 32) | SEPARATOR;
}

/* KEY_SIZE bytes can be read, whatever the length. */
static ALWAYS_INLINE uint64_t key_of(const uint8_t *bytes, size_t length)
{
    const size_t last = length - 1;
    if (UNLIKELY(last >= KEY_SIZE))
        return hash_long_substring(bytes, length);
    return load_le64(bytes) | (UINT64_MAX << 8) << 8 * last;
}

static ALWAYS_INLINE table_entry *home_of(const collector *self, uint64_t key)
{
    return self->table + ((scramble(key) >> 32) * self->table_size >> 32);
}

/* Returns the substring's offset, which is new if it was not found in the table from `entry` on, or
 * 0 if it is time to give up. The bytes may already lie where a new substring goes. */
static NEVER_INLINE uint32_t find_or_add(collector *self, table_entry *entry, uint64_t key,
                                         const uint8_t *bytes, size_t length)
{
    lms_dictionary *const dictionary = self->dictionary;
    while (entry->key != 0 && entry->key != key) {
        if (self->probes_left-- == 0)
            return 0;
        entry = entry + 1 < self->table + self->table_size ? entry + 1 : self->table;
    }
    if (entry->key == 0) {
        if (dictionary->count == self->most_count || length >= self->capacity - dictionary->size)
            return 0;
        *entry = (table_entry){key, dictionary->size + 1, 0};
        dictionary->text[dictionary->size] = SEPARATOR;
        memmove(dictionary->text + entry->offset, bytes, length);
        dictionary->size += 1 + (uint32_t)length;
        dictionary->count++;
    } else if (length > KEY_SIZE) {
        /* Two substrings with one hash are too rare to provide for. A known one that begins with
         * these bytes has no more if 255 comes next, since that makes the last of them LMS. */
        const uint8_t *const known = dictionary->text + entry->offset;
        if (length > dictionary->size - entry->offset || memcmp(known, bytes, length) != 0 ||
            (length < dictionary->size - entry->offset && known[length] != SEPARATOR))
            return 0;
    }
    entry->uses++;
    return entry->offset;
}

/* Adds the substring from `start` to `end` by way of a copy. It may pass the end of the block. */
static uint32_t add_near_end(collector *self, const uint8_t *block, size_t size, size_t start,
                             size_t end)
{
    const size_t length = end - start + 1;
    if (length + KEY_SIZE >= self->capacity - self->dictionary->size)
        return 0;
    uint8_t *const copy = self->dictionary->text + self->dictionary->size + 1;
    memset(copy, 0, KEY_SIZE);
    for (size_t i = 0; i < length; i++)
        copy[i] = block[start + i < size ? start + i : start + i - size];
    const uint64_t key = key_of(copy, length);
    return find_or_add(self, home_of(self, key), key, copy, length);
}

/* Replaces the positions of `count` substrings, which one more follows, by their offsets. */
static bool add_batch(collector *self, const uint8_t *block, uint32_t *ring, size_t count)
{
    uint64_t keys[BATCH];
    table_entry *homes[BATCH];
    for (size_t i = 0; i < count; i++) {
        keys[i] = key_of(block + ring[i], ring[i + 1] - ring[i] + 1);
        homes[i] = home_of(self, keys[i]);
        __builtin_prefetch(homes[i], 1);
    }
    for (size_t i = 0; i < count; i++) {
        table_entry *const entry = homes[i];
        if (LIKELY(entry->key == keys[i] && (uint8_t)keys[i] != SEPARATOR)) {
            entry->uses++;
            ring[i] = entry->offset;
            continue;
        }
        ring[i] = find_or_add(self, entry, keys[i], block + ring[i], ring[i + 1] - ring[i] + 1);
        if (ring[i] == 0)
            return false;
    }
    return true;
}

/* New substrings get rarer as a block goes on, so they have a head start of a quarter. */
static bool grows_too_fast(const collector *self, uint64_t done)
{
    const uint64_t all = self->dictionary->ring_size;
    return self->dictionary->count * all > self->most_count * (done + all / 4);
}

static bool add_substrings(collector *self, const uint8_t *block, lms_set lms)
{
    lms_dictionary *const dictionary = self->dictionary;
    const uint32_t size = lms.ring_size;
    /* The substring that passes the end of the block has its first byte, unless that is LMS. */
    const bool wraps = (lms.bitmap[0] & 1) == 0;
    uint32_t *const ring = dictionary->ring + wraps;
    list_lms_positions(lms, ring);
    const uint32_t first = ring[0];
    const uint32_t last = ring[lms.count - 1];
    const uint32_t first_steps = wraps ? size + first - last : ring[1];
    dictionary->first_byte_at = wraps ? size - last : 0;
    size_t plain = lms.count - 1; /* those whose keys can be read from the block */
    while (plain > 0 && ring[plain - 1] + KEY_SIZE > size)
        plain--;
    for (size_t done = 0; done < plain; done += BATCH) {
        if (!add_batch(self, block, ring + done, plain - done < BATCH ? plain - done : BATCH) ||
            grows_too_fast(self, done))
            return false;
    }
    for (size_t i = plain; i < lms.count; i++) {
        const uint32_t end = i + 1 < lms.count ? ring[i + 1] : size + first;
        ring[i] = add_near_end(self, block, size, ring[i], end);
        if (ring[i] == 0)
            return false;
    }
    if (wraps)
        dictionary->ring[0] = ring[lms.count - 1];
    return first_steps < self->capacity - dictionary->size;
}

bool collect_substrings(lms_dictionary *self, const uint8_t *block, lms_set lms, uint32_t *slots)
{
    const uint32_t size = lms.ring_size;
    collector state = {
        .dictionary = self,
        .table_size = size / BYTES_PER_ENTRY,
        .capacity = size / BYTES_PER_TEXT_BYTE,
        .most_count = size / BYTES_PER_SUBSTRING,
        .probes_left = size,
    };
    /* The ring, its transform, its buckets and the ends come before the text. */
    const uint32_t before_text = 2 * lms.count + lms.count / 2 + 1 + state.most_count;
    if (size < LEAST_BLOCK_SIZE || lms.count < 2 || before_text > size)
        return false;
    const uint32_t within_block = size - state.capacity / (uint32_t)sizeof *slots;
    uint32_t *const text = slots + (before_text > within_block ? before_text : within_block);
    *self = (lms_dictionary){.ring = slots, .ring_size = lms.count};
    self->text = (uint8_t *)text;
    self->uses = slots + lms.count + 2;
    self->sorted = self->uses + state.capacity / 2 + 1 + SPARE_SLOTS;
    const size_t padding = -(uintptr_t)self->sorted % sizeof(table_entry);
    state.table = (table_entry *)(self->sorted + padding / sizeof *slots);
    memset(state.table, 0, state.table_size * sizeof *state.table);
    if (!add_substrings(&state, block, lms) || self->count < 2)
        return false;
    self->ends = text - self->count;
    memset(self->uses, 0, (self->size / 2 + 1) * sizeof *self->uses);
    for (size_t i = 0; i < state.table_size; i++)
        self->uses[state.table[i].offset / 2] += state.table[i].uses;
    return true;
}
