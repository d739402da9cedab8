/* The look-up tables that turn the next bits of a block into a literal, a length or a distance. */
#ifndef PLEAT_DEFLATE_DECODE_TABLE_H
#define PLEAT_DEFLATE_DECODE_TABLE_H

#include "plugins/common/bit_reader.h"
#include "plugins/deflate/format.h"

/* An entry says all about a symbol, so that no second table is needed:
 *
 *     bits 0-7    how many bits to take, the extra bits included
 *     bits 8-11   how many of those are the code
 *     bits 12-15  flags
 *     bits 16-31  the literal, or the base of the length or distance
 *
 * An entry that links to a subtable has its start as the value, and its index width as the code. */
enum {
    ENTRY_BITS_MASK = 0xFF,
    ENTRY_CODE_SHIFT = 8,
    ENTRY_CODE_MASK = 0xF,
    ENTRY_VALUE_SHIFT = 16,
    ENTRY_RARE = 0x4000, /* not for the fast loop; alone, it marks a code that means nothing */
    ENTRY_LINK = 0x1000,
    ENTRY_END = 0x2000,
    ENTRY_LITERAL_BIT = 15,
    ENTRY_LITERAL = 1 << ENTRY_LITERAL_BIT
};

/* Subtables are complete codes, so one of 2^n entries takes more than n symbols. The widest ones
 * need the most room for each symbol. */
#define TABLE_SIZE(bits, symbols)                                                                  \
    ((1 << (bits)) +                                                                               \
     ((symbols) / (MAX_CODE_LENGTH - (bits) + 1) + 1) * (1 << (MAX_CODE_LENGTH - (bits))))

enum { LITLEN_TABLE_BITS = 11, DISTANCE_TABLE_BITS = 8 };

typedef enum deflate_dialect { DIALECT_DEFLATE, DIALECT_DEFLATE64 } deflate_dialect;

/* How many in ALL_SHARES of a block's symbols are of a kind, to judge by the lengths of their
 * codes. Only inflate_pair() needs them, so it estimates them when it first meets the block. */
typedef struct symbol_shares {
    bool is_estimated;
    uint32_t literals;
    uint32_t long_matches; /* of more than LONG_MATCH_BASE bytes */
} symbol_shares;

enum { ALL_SHARES = 256, LONG_MATCH_BASE = 30 };

typedef struct decode_tables {
    uint32_t litlen[TABLE_SIZE(LITLEN_TABLE_BITS, LITLEN_SYMBOLS)];
    uint32_t distance[TABLE_SIZE(DISTANCE_TABLE_BITS, DISTANCE_SYMBOLS)];
    symbol_shares shares;
} decode_tables;

void decode_tables_fixed(decode_tables *tables, deflate_dialect dialect);

/* Reads the header of a dynamic block. Returns NULL, or what is wrong with it. */
const char *decode_tables_read(decode_tables *tables, deflate_dialect dialect, bit_reader *source);

static ALWAYS_INLINE uint32_t entry_at(const uint32_t *table, unsigned table_bits, uint64_t bits)
{
    return table[bits & ((1U << table_bits) - 1)];
}

/* The entry behind a link, for the same `bits`. It counts the whole code. */
static ALWAYS_INLINE uint32_t entry_behind(const uint32_t *table, unsigned table_bits,
                                           uint32_t link, uint64_t bits)
{
    return entry_at(table + (link >> ENTRY_VALUE_SHIFT), link >> ENTRY_CODE_SHIFT & ENTRY_CODE_MASK,
                    bits >> table_bits);
}

/* The base plus the extra bits, from `bits` that start with the code. */
static ALWAYS_INLINE size_t entry_value(uint32_t entry, uint64_t bits)
{
    const uint64_t own_bits = bits & (((uint64_t)1 << (entry & ENTRY_BITS_MASK)) - 1);
    return (entry >> ENTRY_VALUE_SHIFT) + (size_t)(own_bits >> (entry >> ENTRY_CODE_SHIFT & 63));
}

/* For the fast loops: `bits` without those that the entry takes. BMI2's instructions read their
 * count from the low bits of an entry as it is. A compiler would mask it once for several uses, and
 * run out of registers. */
static ALWAYS_INLINE uint64_t bits_after(bool tuned, uint64_t bits, uint32_t entry)
{
#if HAVE_TUNED_TARGET
    if (tuned) {
        __asm__("shrx %q2, %1, %0" : "=r"(bits) : "r"(bits), "r"(entry));
        return bits;
    }
#endif
    (void)tuned;
    return bits >> (entry & 63);
}

/* entry_value() in the same manner. */
static ALWAYS_INLINE size_t value_of(bool tuned, uint32_t entry, uint64_t bits)
{
#if HAVE_TUNED_TARGET
    if (tuned) {
        uint32_t code;
        __asm__("rorx %2, %1, %0" : "=r"(code) : "r"(entry), "i"(ENTRY_CODE_SHIFT));
        __asm__("bzhi %q2, %1, %0" : "=r"(bits) : "r"(bits), "r"(entry) : "cc");
        return bits_after(true, bits, code) + (entry >> ENTRY_VALUE_SHIFT);
    }
#endif
    (void)tuned;
    return entry_value(entry, bits);
}

#endif
