#include "formats/code_pages/language.h"

#include "formats/base/utf8.h"

#include <utf8proc.h>

enum { BOUNDARY = ' ' };

/* Estimates for what the tables, which come from running text in small letters, cannot tell. */
enum {
    /* Between two ASCII characters no language is better, since any name may have English parts. */
    ASCII_BITS = 4,
    SYMBOL_BITS = 9,
    SYMBOL_AFTER_LETTER_BITS = 13,
    UNKNOWN_BITS = 20,
    UNLISTED_PAIR_BITS = 1,
    SCRIPT_CHANGE_BITS = 6, /* a Latin letter beside one of another script */
    LONE_LETTER_BITS = 4,   /* a word of one letter, which is often a symbol in another page */
    INITIAL_CAPITAL_BITS = 1,
    SECOND_CAPITAL_BITS = 2,
    CASE_CHANGE_BITS = 7, /* as in "woRd" or "WOrd" */
};

typedef struct character {
    uint32_t key; /* its small form, or BOUNDARY */
    bool is_ascii;
    bool is_capital;
} character;

/* The punctuation that people put into names, in whatever language. */
static bool is_common_symbol(uint32_t code_point)
{
    static const uint16_t symbols[] = u"¡¢£¥§©ª«®°±²³´µ·º»¼½¾¿×–—‘’“”„…€№™※①②③★☆・";
    for (size_t i = 0; i + 1 < COUNT_OF(symbols); i++) {
        if (symbols[i] == code_point)
            return true;
    }
    const bool is_east_asian_punctuation = code_point >= 0x3000 && code_point <= 0x3011;
    const bool is_full_width_ascii = code_point >= 0xFF01 && code_point <= 0xFF5E;
    return is_east_asian_punctuation || is_full_width_ascii;
}

static character classify(uint32_t code_point)
{
    const uint32_t small = (uint32_t)utf8proc_tolower((utf8proc_int32_t)code_point);
    const bool is_ascii = code_point < 0x80;
    if (is_ascii ? small < 'a' || small > 'z' : is_common_symbol(code_point))
        return (character){BOUNDARY, is_ascii, false};
    return (character){small, is_ascii, small != code_point};
}

/* `key` has `width` letters. */
static bool look_up(const cost_table *table, const uint32_t *key, size_t width, unsigned *bits)
{
    for (size_t low = 0, high = table->count; low < high;) {
        const size_t middle = low + (high - low) / 2;
        const uint16_t *candidate = table->keys + middle * width;
        size_t same = 0;
        while (same < width && candidate[same] == key[same])
            same++;
        if (same == width) {
            *bits = (unsigned)(table->bits[middle] - 'a');
            return true;
        }
        if (candidate[same] < key[same])
            low = middle + 1;
        else
            high = middle;
    }
    return false;
}

/* The East Asian scripts have too many characters for a table of pairs. */
static bool is_alphabetic(const language *model)
{
    return model->pairs.count > 0;
}

static unsigned letter_bits(const language *model, character before, character next)
{
    if (next.key == BOUNDARY && !next.is_ascii)
        return before.key == BOUNDARY ? SYMBOL_BITS : SYMBOL_AFTER_LETTER_BITS;
    const bool changes_script = !model->is_latin && before.key != BOUNDARY &&
                                next.key != BOUNDARY && before.is_ascii != next.is_ascii;
    const unsigned extra = changes_script ? SCRIPT_CHANGE_BITS : 0;
    if (next.is_ascii && (changes_script || before.key == BOUNDARY))
        return extra + ASCII_BITS;
    const uint32_t pair[] = {before.key, next.key};
    unsigned bits;
    if (look_up(&model->pairs, pair, 2, &bits))
        return bits;
    if (!look_up(&model->letters, &next.key, 1, &bits))
        return extra + UNKNOWN_BITS;
    return extra + bits + (is_alphabetic(model) ? UNLISTED_PAIR_BITS : 0);
}

/* `capitals` is how many of them come just before `next`. */
static unsigned case_bits(character before, character next, size_t capitals)
{
    if (!next.is_capital)
        return capitals > 1 && next.key != BOUNDARY ? CASE_CHANGE_BITS : 0;
    if (capitals > 0)
        return capitals == 1 ? SECOND_CAPITAL_BITS : 0;
    const bool follows_small_letter = utf8proc_islower((utf8proc_int32_t)before.key);
    return follows_small_letter ? CASE_CHANGE_BITS : INITIAL_CAPITAL_BITS;
}

uint64_t language_bits(const language *model, span text, uint64_t limit)
{
    uint64_t total = 0;
    character before = classify(BOUNDARY);
    size_t capitals = 0;
    size_t letters = 0;
    /* One step more than there are characters, for the end of the last word. */
    for (size_t at = 0; at <= text.size && total < limit;) {
        uint32_t code_point = BOUNDARY;
        const char *rest = (const char *)text.data + at;
        at += at < text.size ? max_u64(utf8_decode(rest, text.size - at, &code_point), 1) : 1;
        const character next = classify(code_point);
        total += before.is_ascii && next.is_ascii
                     ? ASCII_BITS
                     : letter_bits(model, before, next) + case_bits(before, next, capitals);
        if (next.key == BOUNDARY && letters == 1 && !before.is_ascii && is_alphabetic(model))
            total += LONE_LETTER_BITS;
        letters = next.key != BOUNDARY ? letters + 1 : 0;
        capitals = next.is_capital ? capitals + 1 : 0;
        before = next;
    }
    return min_u64(total, limit);
}
