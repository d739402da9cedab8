/* Chooses the words of an alphabet and their order. None of this is part of the bitstream. */
#include "plugins/bwt/v2/words.h"

#include <stdlib.h>

enum {
    /* Two codes stay free: the escape, and one that can mark repeats. */
    USED_CODES = CODES - 2,
    /* An escape spoils the contexts around it, so it counts as this many bytes. */
    ESCAPE_COST = 32,
    /* A word has to save this much in the sample, to pay for its place in the alphabet. */
    LEAST_WORTH = 10,
    /* The words have to save one part in so many. */
    LEAST_SAVING = 32,
};

static uint32_t length_of_word(word_key key)
{
    return MAX_WORD - (uint32_t)__builtin_clzll(key) / 8;
}

/* A word of only a to f is mostly part of a number, which is better predicted digit by digit. */
static bool is_hexadecimal(word_key key)
{
    for (; key != 0; key >>= 8) {
        if (((key & UINT8_MAX) | 0x20) - 'a' > 'f' - 'a')
            return false;
    }
    return true;
}

/* Words that share an entry wear each other down, so that a common one keeps it. */
static void count_word(word_counts *counts, word_key key)
{
    alphabet_entry *const entry = &counts->entries[scramble(key) >> (64 - WORD_COUNT_BITS)];
    const uint32_t length = length_of_word(key);
    if (entry->key == key)
        entry->worth += length - 1;
    else if (entry->worth > length)
        entry->worth--;
    else
        *entry = (alphabet_entry){key, length, length - 1};
}

static void count_words(word_counts *counts, const uint8_t *sample)
{
    word_key key = 0;
    byte_kind kind = NO_WORD;
    for (size_t at = 0; at < SAMPLE_SIZE; at++) {
        const byte_kind next_kind = kind_of(sample[at]);
        if (next_kind != kind) {
            if (key > UINT8_MAX)
                count_word(counts, key);
            key = 0;
        }
        kind = next_kind;
        key = kind == NO_WORD ? 0 : key << 8 | sample[at];
    }
}

/* Machine code and the like use nearly all byte values, and are not worth a search for words. */
static bool has_spare_codes(const uint32_t *byte_counts, size_t sampled)
{
    enum { RARE = 4096, LEAST_SPARE = 32 };
    size_t spare = 0;
    for (size_t byte = 0; byte < CODES; byte++)
        spare += byte_counts[byte] <= sampled / RARE;
    return spare >= LEAST_SPARE;
}

/* Moves the words and bytes that deserve a code to the start of `counts`. Returns how many. */
static size_t list_candidates(word_counts *counts, text plain, const uint32_t *byte_counts)
{
    memset(counts, 0, sizeof *counts);
    for (size_t start = 0; start + SAMPLE_SIZE <= plain.size; start += SAMPLE_PITCH)
        count_words(counts, plain.bytes + start);
    size_t count = 0;
    for (size_t i = 0; i < 1 << WORD_COUNT_BITS; i++) {
        if (counts->entries[i].worth >= LEAST_WORTH && !is_hexadecimal(counts->entries[i].key))
            counts->entries[count++] = counts->entries[i];
    }
    /* The speller needs a code for each byte that a word may have. Other printable ones get one
     * too, since the sample may have missed them. */
    for (size_t byte = 0; byte < CODES; byte++) {
        const bool is_printable = kind_of(byte) != NO_WORD || (byte >= ' ' && byte <= '~');
        if (is_printable || byte_counts[byte] > 0)
            counts->entries[count++] = (alphabet_entry){
                byte, 1, is_printable ? UINT32_MAX : byte_counts[byte] * ESCAPE_COST};
    }
    return count;
}

static int compare_numbers(uint64_t a, uint64_t b)
{
    return (a > b) - (a < b);
}

static int by_falling_worth(const void *first, const void *second)
{
    const alphabet_entry *const a = first;
    const alphabet_entry *const b = second;
    return a->worth != b->worth ? compare_numbers(b->worth, a->worth)
                                : compare_numbers(a->key, b->key);
}

/* Signs that tend to follow the same things stand together: those that end a word, those that open
 * something, and letters that sound alike. Unlisted bytes come last, in their own order. */
static uint64_t rank_of_byte(uint8_t byte)
{
    static const char order[] = "\t\n\r .,;:!?)]}>'\"`-_/\\=+*&|<([{#$%@^~0123456789"
                                "AOUEIYWHRLNMBPFVGKCQJXZSTDaoueiywhrlnmbpfvgkcqjxzstd";
    const char *const found = memchr(order, byte, sizeof order - 1);
    return found != NULL ? (uint64_t)(found - order) : sizeof order + byte;
}

static uint8_t byte_of_word(const alphabet_entry *entry, size_t index)
{
    return (uint8_t)(entry->key >> 8 * (entry->length - 1 - index));
}

static int by_collation(const void *first, const void *second)
{
    const alphabet_entry *const a = first;
    const alphabet_entry *const b = second;
    if ((a->length > 1) != (b->length > 1))
        return compare_numbers(a->length, b->length);
    for (size_t i = 0; i < a->length && i < b->length; i++) {
        if (byte_of_word(a, i) != byte_of_word(b, i))
            return compare_numbers(rank_of_byte(byte_of_word(a, i)),
                                   rank_of_byte(byte_of_word(b, i)));
    }
    return compare_numbers(a->length, b->length);
}

bool choose_alphabet(word_counts *scratch, text plain, alphabet_entry *alphabet)
{
    const size_t sampled = plain.size / SAMPLE_PITCH * SAMPLE_SIZE;
    uint32_t byte_counts[CODES] = {0};
    count_sampled_bytes(plain, byte_counts);
    if (!has_spare_codes(byte_counts, sampled))
        return false;
    const size_t candidates = list_candidates(scratch, plain, byte_counts);
    qsort(scratch->entries, candidates, sizeof *scratch->entries, by_falling_worth);

    bool is_taken[1 << WORD_SLOT_BITS] = {false};
    size_t count = 0;
    size_t saved = 0;
    memset(alphabet, 0, CODES * sizeof *alphabet);
    for (size_t i = 0; i < candidates && count < USED_CODES; i++) {
        const alphabet_entry entry = scratch->entries[i];
        if (entry.length > 1) {
            if (is_taken[slot_of_word(entry.key)])
                continue;
            is_taken[slot_of_word(entry.key)] = true;
            saved += entry.worth;
        }
        alphabet[count++] = entry;
    }
    qsort(alphabet, count, sizeof *alphabet, by_collation);
    return saved > sampled / LEAST_SAVING;
}
