/* An index of the places where phrases began, by the bytes that follow them.
 *
 * Fiala and Greene keep these in a Patricia tree, where each step of a search waits for a cache
 * miss. Here they are in three hash tables, for prefixes of eight, four and two bytes. A bucket
 * holds the latest few phrases, newest first, in one cache line. The bits that a phrase's number
 * leaves free hold more of the hash, so a stranger in the bucket is seldom looked at. */
#ifndef PLEAT_LZFG_BOUNDARIES_H
#define PLEAT_LZFG_BOUNDARIES_H

#include "plugins/common/bytes.h"
#include "plugins/common/compiler.h"

typedef enum prefix_kind { PREFIX_LONG, PREFIX_MEDIUM, PREFIX_SHORT, PREFIX_KINDS } prefix_kind;

enum { MAX_WAYS = 16 };

typedef struct boundaries {
    uint32_t *starts; /* where each phrase began; they are numbered from 1, so 0 is no entry */
    uint32_t count;
    unsigned number_bits;
    uint32_t *tables[PREFIX_KINDS];
    unsigned bucket_bits[PREFIX_KINDS];
} boundaries;

/* Where one position of the input belongs in each table. */
typedef struct boundary_key {
    uint32_t *buckets[PREFIX_KINDS];
    uint32_t tags[PREFIX_KINDS];
} boundary_key;

size_t boundaries_size(size_t raw_size);

/* `memory` is aligned to a cache line. */
boundaries boundaries_start(void *memory, size_t raw_size);

static ALWAYS_INLINE unsigned prefix_length(prefix_kind kind)
{
    return 8U >> kind;
}

static ALWAYS_INLINE unsigned prefix_ways(prefix_kind kind)
{
    return kind == PREFIX_LONG ? MAX_WAYS : kind == PREFIX_MEDIUM ? MAX_WAYS / 2 : 1;
}

/* Hashes the bytes at `at`, and starts to fetch their buckets. */
static ALWAYS_INLINE boundary_key boundaries_key(const boundaries *index, const uint8_t *at,
                                                 const uint8_t *end)
{
    uint64_t bytes = 0;
    if (LIKELY(end - at >= 8)) {
        bytes = load_le64(at);
    } else {
        while (end > at)
            bytes = bytes << 8 | *--end;
    }
    boundary_key key;
#pragma GCC unroll 3
    for (prefix_kind kind = 0; kind < PREFIX_KINDS; kind++) {
        const uint64_t hash = (bytes << (64 - 8 * prefix_length(kind))) * 0x9E3779B97F4A7C15U;
        const unsigned bits = index->bucket_bits[kind];
        key.buckets[kind] = index->tables[kind] + (hash >> (64 - bits)) * prefix_ways(kind);
        key.tags[kind] = (uint32_t)(hash >> 32 << bits) >> index->number_bits << index->number_bits;
        __builtin_prefetch(key.buckets[kind]);
    }
    return key;
}

/* Lists the phrases that are likely to share a prefix with the key, newest first. */
static ALWAYS_INLINE size_t boundaries_find(const boundaries *index, const boundary_key *key,
                                            prefix_kind kind, uint32_t numbers[MAX_WAYS])
{
    size_t found = 0;
#pragma GCC unroll 16
    for (unsigned way = 0; way < prefix_ways(kind); way++) {
        const uint32_t number = key->buckets[kind][way] ^ key->tags[kind];
        numbers[found] = number;
        found += number - 1 < index->count;
    }
    return found;
}

static ALWAYS_INLINE void boundaries_add(boundaries *index, const boundary_key *key,
                                         uint32_t position)
{
    const uint32_t number = ++index->count;
    index->starts[number] = position;
#pragma GCC unroll 3
    for (prefix_kind kind = 0; kind < PREFIX_KINDS; kind++) {
        uint32_t kept[MAX_WAYS];
        const size_t size = (prefix_ways(kind) - 1) * sizeof *kept;
        memcpy(kept, key->buckets[kind], size);
        memcpy(key->buckets[kind] + 1, kept, size);
        key->buckets[kind][0] = key->tags[kind] | number;
    }
}

/* Counts phrases that no copy will start at. */
static inline void boundaries_skip(boundaries *index, size_t count)
{
    index->count += (uint32_t)count;
}

#endif
