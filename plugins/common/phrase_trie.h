/* The dictionary of an LZ78 or LZW encoder: a trie whose edges sit in one hash table.
 *
 * An edge is known by its parent's code and its byte, but it is placed by a hash of the whole
 * phrase that it ends. That hash comes from the input alone, so the processor can fetch the slots
 * of a walk all at once instead of waiting for each code to learn where the next one is.
 *
 * The branch that ends a walk cannot be predicted, so it should at least be settled early. It looks
 * only at a bitmap of the slots in use, which is small enough to stay in the cache. The bitmap is
 * also all that has to be cleared.
 *
 * The table is sparse. A search still gives up after a fixed number of slots, and the new edge then
 * replaces an old one. That keeps the time linear on input made to collide, and is safe because an
 * encoder is free to forget a phrase. */
#ifndef PLEAT_COMMON_PHRASE_TRIE_H
#define PLEAT_COMMON_PHRASE_TRIE_H

#include "plugins/common/compiler.h"

#include <string.h>

enum {
    TRIE_MAX_PROBES = 64,
    TRIE_MIN_BITS = 6,   /* one word of the bitmap */
    TRIE_ROOMY_BITS = 19 /* up to here a phrase gets eight slots; beyond, at least four */
};

typedef struct trie_slot {
    uint32_t edge; /* the parent's code, which is below 2^24, and the byte */
    uint32_t code;
} trie_slot;

typedef struct phrase_trie {
    trie_slot *slots;
    uint64_t *in_use;
    unsigned bits; /* of the hash, which say where a search begins */
} phrase_trie;

/* Where a walk has stopped. */
typedef struct trie_match {
    uint32_t code;      /* the longest phrase that was found */
    const uint8_t *end; /* the input just after it */
    size_t slot;        /* for the phrase that is one byte longer, if the input goes on */
} trie_match;

static inline unsigned trie_bits(size_t phrases)
{
    unsigned bits = TRIE_MIN_BITS;
    while ((size_t)1 << bits < phrases * (bits < TRIE_ROOMY_BITS ? 8 : 4))
        bits++;
    return bits;
}

/* A search runs on past the last place where one can begin, and does not wrap around. */
static inline size_t trie_slot_count(unsigned bits)
{
    return ((size_t)1 << bits) + TRIE_MAX_PROBES;
}

static inline size_t phrase_trie_size(size_t phrases)
{
    const size_t slots = trie_slot_count(trie_bits(phrases));
    return slots * sizeof(trie_slot) + slots / 8;
}

static inline void phrase_trie_clear(const phrase_trie *trie)
{
    memset(trie->in_use, 0, trie_slot_count(trie->bits) / 8);
}

static inline phrase_trie phrase_trie_start(void *memory, size_t phrases)
{
    phrase_trie trie = {.slots = memory, .bits = trie_bits(phrases)};
    trie.in_use = (uint64_t *)(trie.slots + trie_slot_count(trie.bits));
    phrase_trie_clear(&trie);
    return trie;
}

static ALWAYS_INLINE bool trie_in_use(const phrase_trie *trie, size_t slot)
{
    return (trie->in_use[slot / 64] >> slot % 64 & 1) != 0;
}

/* Follows the input from the phrase `root` for as long as there are edges. */
static ALWAYS_INLINE trie_match phrase_trie_walk(const phrase_trie *trie, uint32_t root,
                                                 const uint8_t *at, const uint8_t *end)
{
    const uint32_t multiplier = 0x9E3779B1;
    uint32_t code = root;
    uint32_t hash = (root + 1) * multiplier;
    for (; LIKELY(at < end); at++) {
        hash = (hash + *at) * multiplier;
        size_t slot = hash >> (32 - trie->bits);
        if (!trie_in_use(trie, slot))
            return (trie_match){code, at, slot};
        const uint32_t edge = code << 8 | *at;
        while (UNLIKELY(trie->slots[slot].edge != edge)) {
            slot++;
            if (!trie_in_use(trie, slot) || slot - (hash >> (32 - trie->bits)) == TRIE_MAX_PROBES)
                return (trie_match){code, at, slot};
        }
        code = trie->slots[slot].code;
    }
    return (trie_match){code, at, 0};
}

/* Gives `code` to the phrase that a walk has failed to find. */
static ALWAYS_INLINE void phrase_trie_extend(const phrase_trie *trie, trie_match match,
                                             uint32_t code)
{
    trie->slots[match.slot] = (trie_slot){match.code << 8 | *match.end, code};
    trie->in_use[match.slot / 64] |= (uint64_t)1 << match.slot % 64;
}

#endif
