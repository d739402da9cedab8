/* Spells a text in an alphabet of its own, in which common words are single bytes.
 *
 * Text uses less than half of the byte values. Giving the others to its most common words leaves a
 * fifth less to sort and fewer runs to code. As only whole words are replaced, equal passages stay
 * equal, and the column is as easy to predict as before. The alphabet is also put in an order in
 * which like signs are neighbours, so that their rows of the sorted block are too.
 *
 * The spelled text begins with the alphabet: for each code a length, and that many bytes. A code of
 * length 0 is an escape, and the byte after it stands for itself. */
#ifndef PLEAT_BWT_V2_WORDS_H
#define PLEAT_BWT_V2_WORDS_H

#include "plugins/bwt/v2/text.h"

enum { CODES = 256, MAX_WORD = 8, MAX_ALPHABET_SIZE = CODES * (1 + MAX_WORD) };

/* Bytes in a number, with the last one lowest. No word has a zero byte. */
typedef uint64_t word_key;

/* A word is a longest stretch of bytes of one kind, other than NO_WORD. Of one that is longer than
 * MAX_WORD, only the end counts. Numbers are no words: they are predicted digit by digit. */
typedef enum byte_kind { NO_WORD, LETTER, BLANK } byte_kind;

static ALWAYS_INLINE bool is_letter(uint8_t byte)
{
    return (uint8_t)((byte | 0x20) - 'a') < 26;
}

static ALWAYS_INLINE bool is_blank(uint8_t byte)
{
    return (byte == ' ') | (byte == '\t');
}

static inline byte_kind kind_of(size_t byte)
{
    if (is_letter((uint8_t)byte))
        return LETTER;
    return is_blank((uint8_t)byte) ? BLANK : NO_WORD;
}

/* What a code stands for: a word, a single byte, or with length 0 nothing. */
typedef struct alphabet_entry {
    word_key key;
    uint32_t length;
    uint32_t worth;
} alphabet_entry;

enum { WORD_COUNT_BITS = 15, WORD_SLOT_BITS = 11 };

/* Scratch memory for choose_alphabet(). */
typedef struct word_counts {
    alphabet_entry entries[(1 << WORD_COUNT_BITS) + CODES];
} word_counts;

/* The speller's table has one word in a slot, so no two of an alphabet may share one. */
static ALWAYS_INLINE size_t slot_of_word(word_key key)
{
    return scramble(key) >> (64 - WORD_SLOT_BITS);
}

/* Fills alphabet[0..CODES), with at least one escape, from a sample of the text. Returns false if
 * the text has too few words for it to pay. */
bool choose_alphabet(word_counts *scratch, text plain, alphabet_entry *alphabet);

enum { SPELLING_SLACK = 64 };

/* `spelled` has room for MAX_ALPHABET_SIZE, twice the text and SPELLING_SLACK. Returns the size. */
size_t spell_words(const alphabet_entry *alphabet, text plain, uint8_t *spelled);

/* Returns whether `spelled` is sound and gives exactly `size` bytes. */
bool expand_words(text spelled, uint8_t *plain, size_t size);

#endif
