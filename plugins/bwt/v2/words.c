#include "plugins/bwt/v2/words.h"

enum { WORD_SLOTS = 1 << WORD_SLOT_BITS, NO_CODE = CODES };

typedef struct speller {
    word_key keys[WORD_SLOTS];
    uint8_t lengths[WORD_SLOTS];
    uint8_t word_codes[WORD_SLOTS];
    uint16_t byte_codes[CODES];
    uint8_t kinds[CODES];
    uint8_t escape;
} speller;

static void start_speller(speller *self, const alphabet_entry *alphabet)
{
    memset(self, 0, sizeof *self);
    for (size_t byte = 0; byte < CODES; byte++) {
        self->byte_codes[byte] = NO_CODE;
        self->kinds[byte] = (uint8_t)kind_of(byte);
    }
    for (size_t code = CODES; code-- > 0;) {
        const alphabet_entry entry = alphabet[code];
        const size_t slot = slot_of_word(entry.key);
        if (entry.length == 0) {
            self->escape = (uint8_t)code;
        } else if (entry.length == 1) {
            self->byte_codes[entry.key] = (uint16_t)code;
        } else {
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

/* Every byte is written as if it were no part of a word. Where a known word has just ended, the
 * output steps back over it. Word ends cannot be predicted, so this is done without a branch. */
size_t spell_words(const alphabet_entry *alphabet, text plain, uint8_t *spelled)
{
    speller self;
    start_speller(&self, alphabet);
    uint8_t *out = put_alphabet(spelled, alphabet);
    word_key key = 0;
    size_t last_kind = NO_WORD;
    for (size_t at = 0; at < plain.size; at++) {
        const size_t byte = plain.bytes[at];
        const size_t kind = self.kinds[byte];
        const word_key ended = key & -(word_key)(kind != last_kind);
        const size_t slot = slot_of_word(ended);
        const size_t length = self.lengths[slot] & -(size_t)(self.keys[slot] == ended);
        out -= length;
        *out = self.word_codes[slot];
        out += length != 0;
        key = (key ^ ended) << 8 | byte;
        last_kind = kind;
        size_t code = self.byte_codes[byte];
        if (UNLIKELY(code == NO_CODE)) {
            *out++ = self.escape;
            code = byte;
        }
        *out++ = (uint8_t)code;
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

bool expand_words(text spelled, uint8_t *plain, size_t size)
{
    expansions table;
    size_t at = read_alphabet(&table, spelled);
    size_t filled = 0;
    if (at == 0)
        return false;
    while (at < spelled.size) {
        const size_t code = spelled.bytes[at++];
        const size_t length = table.lengths[code];
        if (UNLIKELY(length == 0)) {
            if (at == spelled.size || filled == size)
                return false;
            plain[filled++] = spelled.bytes[at++];
        } else if (LIKELY(size - filled >= MAX_WORD)) {
            memcpy(plain + filled, table.bytes[code], MAX_WORD);
        } else if (length <= size - filled) {
            memcpy(plain + filled, table.bytes[code], length);
        } else {
            return false;
        }
        filled += length;
    }
    return filled == size;
}
