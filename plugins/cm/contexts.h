/* Sums up the bytes before a position as eight contexts, which differ for text and binary data. */
#ifndef PLEAT_CM_CONTEXTS_H
#define PLEAT_CM_CONTEXTS_H

#include "plugins/cm/model.h"

#define HASH_FACTOR UINT32_C(0x2F0B4A87)
#define WIDE_HASH_FACTOR UINT64_C(0x9E3779B97F4A7C15)

enum {
    /* A byte that text lacks adds this to the `binary_score`, which decays by a 256th. */
    BINARY_BYTE_SCORE = 256,
    MAX_TEXT_SCORE = 950,
    MIN_RECORD = 3,
    MAX_RECORD = 4095,
    VOTES_TO_WIN = 7
};

/* It is small and has no tables, so the coder can try out a byte that it only expects. */
typedef struct past {
    uint64_t bytes; /* the last eight, with the latest lowest */
    uint32_t position;
    uint32_t binary_score;
    /* Hashes. The first and the last are 0 where none is in progress. */
    uint32_t word; /* of letters, whatever their case */
    uint32_t previous_word;
    uint32_t identifier;  /* of letters, digits and underscores */
    uint32_t punctuation; /* the last four bytes that are none of those, nor blank */
    uint32_t line;        /* where it starts */
    uint32_t previous_line;
    uint32_t opener; /* the line's first byte above a space, or 0 */
    uint32_t previous_opener;
} past;

static ALWAYS_INLINE data_kind kind_of(const past *self)
{
    return self->binary_score > MAX_TEXT_SCORE ? BINARY : TEXT;
}

static ALWAYS_INLINE uint32_t hash_wide(uint64_t value)
{
    return (uint32_t)(value * WIDE_HASH_FACTOR >> 32);
}

static ALWAYS_INLINE uint32_t all_if(bool condition)
{
    return -(uint32_t)condition;
}

/* `yes` or `no`, without a branch for the processor to guess. */
static ALWAYS_INLINE uint32_t pick(bool condition, uint32_t yes, uint32_t no)
{
    return no ^ ((yes ^ no) & all_if(condition));
}

static ALWAYS_INLINE past past_with(const past *before, uint32_t byte, uint32_t traits)
{
    past self = *before;
    self.bytes = self.bytes << 8 | byte;
    self.position++;
    self.binary_score -= (self.binary_score + 255) / 256;
    self.binary_score += BINARY_BYTE_SCORE & all_if(traits & IS_BINARY);

    const uint32_t in_word = all_if(traits & IS_LETTER);
    const uint32_t lower_case = byte | (traits & IS_CAPITAL);
    self.previous_word = pick((self.word & ~in_word) != 0, self.word, self.previous_word);
    self.word = (self.word + lower_case) * HASH_FACTOR & in_word;
    self.identifier = (self.identifier + byte) * HASH_FACTOR & all_if(traits & IS_IN_IDENTIFIER);
    self.punctuation =
        pick(traits & IS_PUNCTUATION, self.punctuation << 8 | byte, self.punctuation);
    self.opener = pick((self.opener == 0) & (byte > ' '), byte, self.opener);
    if (byte == '\n') {
        self.previous_line = self.line;
        self.line = self.position;
        self.previous_opener = self.opener;
        self.opener = 0;
    }
    return self;
}

/* Neither of the next two reads the latest byte from `raw`, where it may not be yet. */
static ALWAYS_INLINE void text_contexts(const past *self, const uint8_t *raw,
                                        uint32_t contexts[CONTEXTS])
{
    const uint32_t four = (uint32_t)self->bytes, last = four & 0xFF;
    const uint32_t column = self->position - self->line, place_above = self->previous_line + column;
    const uint32_t above = place_above + 1 < self->line ? raw[place_above] : 0;
    const uint32_t indentation = 1 << 13 | self->previous_opener << 5 | column % 32;
    contexts[0] = four & 0xFFFF;
    contexts[1] = four & 0xFFFFFF;
    contexts[2] = hash_wide(self->bytes << 24);
    contexts[3] = self->word + last;
    contexts[4] = pick(self->identifier != 0, self->identifier, hash_wide(self->bytes << 8));
    contexts[5] = hash_wide((uint64_t)self->previous_word << 32 | (self->word + last));
    contexts[6] = hash_wide((uint64_t)self->punctuation << 32 | (self->word + last));
    contexts[7] =
        pick(self->opener == 0, indentation << 16, self->opener << 16) | above << 8 | last;
}

static ALWAYS_INLINE void binary_contexts(const past *self, const records *layout,
                                          const uint8_t *raw, uint32_t contexts[CONTEXTS])
{
    const uint32_t four = (uint32_t)self->bytes, last = four & 0xFF;
    const uint32_t length = layout->length;
    contexts[0] = last;
    contexts[1] = four & 0xFFFF;
    contexts[2] = four & 0xFFFFFF;
    contexts[3] = hash_wide(self->bytes);
    contexts[4] = four & 0xFF00;
    contexts[5] = (four & 0xFFFF0000) | self->position % 4;
    contexts[6] = (uint32_t)(self->bytes >> 32 & 0xFFFF) << 8 | last;
    contexts[7] =
        length == 0 ? last : (uint32_t)raw[self->position - length] << 16 | self->position % length;
}

static ALWAYS_INLINE void contexts_of(const past *self, const records *layout, const uint8_t *raw,
                                      uint32_t contexts[CONTEXTS])
{
    if (kind_of(self) == TEXT)
        text_contexts(self, raw, contexts);
    else
        binary_contexts(self, layout, raw, contexts);
}

/* A byte that comes at the same distance twice in a row votes for that as the record length. */
static ALWAYS_INLINE void records_note(records *self, const past *before, uint32_t byte)
{
    const uint32_t gap = before->position - self->positions[byte];
    if (gap == self->gaps[byte] && gap >= MIN_RECORD && gap <= MAX_RECORD) {
        if (gap != self->length && self->votes == 0)
            self->candidate = gap;
        if (gap != self->length && gap == self->candidate)
            self->votes++;
        else if (self->votes > 0)
            self->votes--;
        if (self->votes == VOTES_TO_WIN) {
            self->length = gap;
            self->votes = 0;
        }
    }
    self->gaps[byte] = gap;
    self->positions[byte] = before->position;
}

#endif
