#include "plugins/bwt/v2/words.h"
#include "plugins/common/bitmap.h"

enum { WORD_SLOTS = 1 << WORD_SLOT_BITS };

typedef struct speller {
    word_key keys[WORD_SLOTS];
    uint8_t lengths[WORD_SLOTS];
    uint8_t word_codes[WORD_SLOTS];
    uint8_t byte_codes[CODES]; /* the escape, for a byte without a code */
    uint8_t escape;
} speller;

static void start_speller(speller *self, const alphabet_entry *alphabet)
{
    memset(self, 0, sizeof *self);
    while (alphabet[self->escape].length != 0)
        self->escape++;
    memset(self->byte_codes, self->escape, CODES);
    for (size_t code = CODES; code-- > 0;) {
        const alphabet_entry entry = alphabet[code];
        const size_t slot = slot_of_word(entry.key);
        if (entry.length == 1) {
            self->byte_codes[entry.key] = (uint8_t)code;
        } else if (entry.length > 1) {
            self->keys[slot] = entry.key;
            self->lengths[slot] = (uint8_t)entry.length;
            self->word_codes[slot] = (uint8_t)code;
        }
    }
}

static uint8_t *put_alphabet(uint8_t *out, const alphabet_entry *alphabet)
{
    for (size_t code = 0; code < CODES; code++) {
        *out++ = (uint8_t)alphabet[code].length;
        for (size_t left = alphabet[code].length; left-- > 0;)
            *out++ = (uint8_t)(alphabet[code].key >> 8 * left);
    }
    return out;
}

/* The text is looked at through a window of WORD_BITS bytes, with a bit for each. It moves by a
 * STRIDE, so that it has the whole key of any word that ends in its new part. */
enum { STRIDE = WORD_BITS - MAX_WORD, SPAN = 64 * STRIDE };

/* A copy of some of the text, after the MAX_WORD bytes before it, and each byte's own code. */
typedef struct span {
    uint8_t bytes[MAX_WORD + SPAN];
    uint8_t codes[MAX_WORD + SPAN + SPELLING_SLACK];
} span;

/* Beyond the text's end its last byte goes on, so that no word ends there. */
static void load_span(const speller *self, span *into, text plain, size_t start)
{
    const size_t size = plain.size - start < SPAN ? plain.size - start : SPAN;
    memcpy(into->bytes + MAX_WORD, plain.bytes + start, size);
    memset(into->bytes + MAX_WORD + size, into->bytes[MAX_WORD + size - 1], SPAN - size);
#pragma GCC unroll 8
    for (size_t at = 0; at < MAX_WORD + SPAN; at++)
        into->codes[at] = self->byte_codes[into->bytes[at]];
}

typedef struct window {
    uint64_t kind_changes; /* bytes of another kind than the one before */
    uint64_t after_words;  /* bytes that follow a word of two or more */
    uint64_t after_escapes;
} window;

static ALWAYS_INLINE window look_at(const uint8_t *bytes, const uint8_t *codes, uint8_t escape)
{
    uint8_t flags[3][WORD_BITS];
    for (size_t i = 0; i < WORD_BITS; i++) {
        flags[0][i] = is_letter(bytes[i]);
        flags[1][i] = is_blank(bytes[i]);
        flags[2][i] = codes[i] == escape;
    }
    const uint64_t letters = pack_flags(flags[0]);
    const uint64_t blanks = pack_flags(flags[1]);
    const uint64_t changes = (letters ^ letters << 1) | (blanks ^ blanks << 1);
    return (window){changes, changes & ((letters | blanks) & ~changes) << 1,
                    pack_flags(flags[2]) << 1};
}

/* May write up to SPELLING_SLACK bytes whatever the count, which is at most STRIDE. */
static ALWAYS_INLINE uint8_t *copy_codes(uint8_t *out, const uint8_t *codes, size_t count)
{
    enum { HALF = SPELLING_SLACK / 2 };
    memcpy(out, codes, HALF);
    if (UNLIKELY(count > HALF))
        memcpy(out + HALF, codes + HALF, HALF);
    return out + count;
}

/* Spells the window's bytes from MAX_WORD to before `end`. Each is written as if it were no part of
 * a word. Where a known word has just ended, the output steps back over it. Whether a word is known
 * cannot be predicted, so this is done without a branch. */
static ALWAYS_INLINE uint8_t *spell_window(const speller *self, const uint8_t *bytes,
                                           const uint8_t *codes, size_t end, uint8_t *out)
{
    const window seen = look_at(bytes, codes, self->escape);
    uint64_t stops = (seen.after_words | seen.after_escapes) >> MAX_WORD << MAX_WORD;
    if (end < WORD_BITS)
        stops &= ((uint64_t)2 << end) - 1;
    size_t done = MAX_WORD;
    for (; stops != 0; stops &= stops - 1) {
        const size_t at = (size_t)__builtin_ctzll(stops);
        out = copy_codes(out, codes + done, at - done);
        done = at;
        if (UNLIKELY(seen.after_escapes >> at & 1)) {
            *out++ = bytes[at - 1];
            continue;
        }
        /* A bit for each of the MAX_WORD bytes before, of which the highest begins the key. */
        const uint32_t starts = (uint8_t)(seen.kind_changes >> (at - MAX_WORD)) | 1U;
        const unsigned skipped = 31 - (unsigned)__builtin_clz(starts);
        const word_key key = load_be64(bytes + at - MAX_WORD) & UINT64_MAX >> 8 * skipped;
        const size_t slot = slot_of_word(key);
        const size_t length = self->lengths[slot] & -(size_t)(self->keys[slot] == key);
        out -= length;
        *out = self->word_codes[slot];
        out += length != 0;
    }
    return copy_codes(out, codes + done, end - done);
}

size_t spell_words(const alphabet_entry *alphabet, text plain, uint8_t *spelled)
{
    speller self;
    span part = {0};
    start_speller(&self, alphabet);
    uint8_t *out = put_alphabet(spelled, alphabet);
    for (size_t start = 0; start <= plain.size; start += SPAN) {
        load_span(&self, &part, plain, start);
        if (start == 0) /* The zeros before the text need no escape. */
            part.codes[MAX_WORD - 1] = (uint8_t)~self.escape;
        for (size_t at = 0; at < SPAN && start + at <= plain.size; at += STRIDE) {
            const size_t left = plain.size - start - at;
            out = spell_window(&self, part.bytes + at, part.codes + at,
                               MAX_WORD + (left < STRIDE ? left : STRIDE), out);
        }
        memcpy(part.bytes, part.bytes + SPAN, MAX_WORD);
    }
    return (size_t)(out - spelled);
}

typedef struct expansions {
    uint8_t bytes[CODES][MAX_WORD];
    uint8_t lengths[CODES];
} expansions;

/* Returns the alphabet's size, or 0 if it is not sound. */
static size_t read_alphabet(expansions *into, text spelled)
{
    size_t at = 0;
    memset(into, 0, sizeof *into);
    for (size_t code = 0; code < CODES; code++) {
        if (at == spelled.size)
            return 0;
        const uint8_t length = spelled.bytes[at++];
        if (length > MAX_WORD || length > spelled.size - at)
            return 0;
        into->lengths[code] = length;
        memcpy(into->bytes[code], spelled.bytes + at, length);
        at += length;
    }
    return at;
}

/* Expands up to `count` codes, for which there is room, until an escape. Returns how many. */
static ALWAYS_INLINE size_t expand_freely(const expansions *table, const uint8_t *codes,
                                          size_t count, uint8_t *plain, size_t *filled)
{
    uint8_t *out = plain + *filled;
    size_t at = 0;
#pragma GCC unroll 8
    for (; at < count; at++) {
        const size_t code = codes[at];
        const size_t length = table->lengths[code];
        if (UNLIKELY(length == 0))
            break;
        memcpy(out, table->bytes[code], MAX_WORD);
        out += length;
    }
    *filled = (size_t)(out - plain);
    return at;
}

bool expand_words(text spelled, uint8_t *plain, size_t size)
{
    expansions table;
    size_t at = read_alphabet(&table, spelled);
    size_t filled = 0;
    if (at == 0)
        return false;
    while (at < spelled.size) {
        const size_t room = (size - filled) / MAX_WORD;
        const size_t all_but_one = spelled.size - at - 1;
        at += expand_freely(&table, spelled.bytes + at, room < all_but_one ? room : all_but_one,
                            plain, &filled);
        const size_t code = spelled.bytes[at++];
        const size_t length = table.lengths[code];
        if (length == 0) {
            if (at == spelled.size || filled == size)
                return false;
            plain[filled++] = spelled.bytes[at++];
        } else if (length <= size - filled) {
            memcpy(plain + filled, table.bytes[code], length);
        } else {
            return false;
        }
        filled += length;
    }
    return filled == size;
}
