#include "plugins/bwt/v2/repeats.h"
#include "plugins/common/run_length.h"

enum {
    CONTEXT_SIZE = 8,
    /* A shorter repeat is cheaper in the column than as a marker and a length. */
    MIN_REPEAT = 56,
    /* A run of one byte is cheaper in the column too, up to this length. */
    LONG_RUN = 4096,
    /* A length is written 7 bits at a time, and the top bit says that more follow. */
    DIGIT_BITS = 7,
    MORE_DIGITS = 1 << DIGIT_BITS,
    MAX_DIGITS = 5,
};

static ALWAYS_INLINE size_t hash_context(const uint8_t *after)
{
    return scramble(load_le64(after - CONTEXT_SIZE)) >> (64 - REPEAT_TABLE_BITS);
}

/* Stands for the MIN_REPEAT bytes, by their two ends. */
static ALWAYS_INLINE uint32_t fingerprint(const uint8_t *bytes)
{
    return load_le32(bytes) + 3 * load_le32(bytes + MIN_REPEAT - 4);
}

static uint64_t hash_stretch(const uint8_t *bytes)
{
    uint64_t hash = 0;
    for (size_t at = 0; at < MIN_REPEAT; at += sizeof hash)
        hash = scramble(hash + load_le64(bytes + at)) + (hash >> 32);
    return hash;
}

/* Only every STRIDE-th stretch is noted. So STRIDE neighbours are looked up at a time, of which one
 * must be known if they lie in a long repeat. */
size_t estimate_repeats(repeat_table *table, text whole)
{
    enum { STRIDE = 64, LEAST_SAMPLES = 16 };
    if (whole.size < LEAST_SAMPLES * SAMPLE_PITCH)
        return whole.size;
    memset(table, 0, sizeof *table);
    size_t estimate = 0;
    for (size_t start = 0; start + SAMPLE_PITCH + MIN_REPEAT <= whole.size; start += SAMPLE_PITCH) {
        bool is_known = false;
        for (size_t at = start; at < start + STRIDE; at++) {
            const uint64_t hash = hash_stretch(whole.bytes + at);
            is_known |= table->entries[hash >> (63 - REPEAT_TABLE_BITS)] == (uint32_t)(hash >> 8);
        }
        estimate += is_known ? SAMPLE_PITCH : 0;
        for (size_t at = start; at < start + SAMPLE_PITCH; at += STRIDE) {
            const uint64_t hash = hash_stretch(whole.bytes + at);
            table->entries[hash >> (63 - REPEAT_TABLE_BITS)] = (uint32_t)(hash >> 8);
        }
    }
    return estimate;
}

static uint8_t rarest_byte(text whole)
{
    uint32_t counts[UINT8_MAX + 1] = {0};
    count_sampled_bytes(whole, counts);
    size_t rarest = UINT8_MAX;
    for (size_t byte = UINT8_MAX; byte-- > 0;)
        rarest = counts[byte] < counts[rarest] ? byte : rarest;
    return (uint8_t)rarest;
}

typedef struct repeat {
    size_t at;
    size_t length;
} repeat;

/* Returns the first repeat from `at` on, or an empty one at the end. Beside each position the table
 * has a fingerprint of what follows it, which saves most visits to the text. */
static repeat find_repeat(repeat_table *table, text whole, size_t at)
{
    size_t run_end = 0;
    for (at = at > CONTEXT_SIZE ? at : CONTEXT_SIZE; at + MIN_REPEAT <= whole.size; at++) {
        const uint8_t *const here = whole.bytes + at;
        __builtin_prefetch(&table->entries[2 * hash_context(here + MIN_REPEAT)], 1);
        uint32_t *const entry = &table->entries[2 * hash_context(here)];
        const uint32_t source = entry[0];
        const uint32_t print = fingerprint(here);
        const bool may_match = entry[1] == print;
        entry[0] = (uint32_t)at;
        entry[1] = print;
        if (LIKELY(!may_match) || at < run_end)
            continue;
        const size_t length = common_length(whole.bytes + source, here, whole.size - at);
        if (length < MIN_REPEAT)
            continue;
        const size_t run = run_length(here, whole.size - at, *here);
        if (run < MIN_REPEAT || run >= LONG_RUN || length >= run + MIN_REPEAT)
            return (repeat){at, length};
        run_end = at + run;
    }
    return (repeat){whole.size, 0};
}

static uint8_t *put_number(uint8_t *out, size_t number)
{
    for (; number >= MORE_DIGITS; number >>= DIGIT_BITS)
        *out++ = (uint8_t)(number | MORE_DIGITS);
    *out++ = (uint8_t)number;
    return out;
}

/* A marker that is part of the text gets the number 0. */
static uint8_t *put_false_markers(uint8_t *lengths, text literals, uint8_t marker)
{
    const uint8_t *const end = literals.bytes + literals.size;
    for (const uint8_t *at = literals.bytes; (at = memchr(at, marker, (size_t)(end - at))) != NULL;
         at++)
        *lengths++ = 0;
    return lengths;
}

deduplicated remove_repeats(repeat_table *table, text whole, uint8_t *rest, uint8_t *lengths)
{
    const uint8_t marker = rarest_byte(whole);
    uint8_t *next_length = lengths;
    size_t kept = 0;
    memset(table, 0, sizeof *table);
    for (size_t at = 0; at < whole.size;) {
        const repeat found = find_repeat(table, whole, at);
        const text literals = {whole.bytes + at, found.at - at};
        memcpy(rest + kept, literals.bytes, literals.size);
        kept += literals.size;
        next_length = put_false_markers(next_length, literals, marker);
        if (found.length > 0) {
            rest[kept++] = marker;
            next_length = put_number(next_length, found.length - MIN_REPEAT + 1);
        }
        at = found.at + found.length;
    }
    return (deduplicated){{rest, kept}, {lengths, (size_t)(next_length - lengths)}, marker};
}

static bool take_number(text *lengths, uint64_t *number)
{
    *number = 0;
    for (unsigned digit = 0; digit < MAX_DIGITS && lengths->size > 0; digit++) {
        const uint64_t byte = *lengths->bytes++;
        lengths->size--;
        *number |= byte % MORE_DIGITS << digit * DIGIT_BITS;
        if (byte < MORE_DIGITS)
            return true;
    }
    return false;
}

typedef struct restorer {
    uint32_t *sources;
    uint8_t *whole;
    size_t size;
    size_t filled;
} restorer;

static bool append_literals(restorer *self, text literals)
{
    if (literals.size > self->size - self->filled)
        return false;
    uint32_t *const sources = self->sources;
    uint8_t *const whole = self->whole;
    const size_t end = self->filled + literals.size;
    memcpy(whole + self->filled, literals.bytes, literals.size);
#pragma GCC unroll 4
    for (size_t at = self->filled > CONTEXT_SIZE ? self->filled : CONTEXT_SIZE; at < end; at++)
        sources[hash_context(whole + at)] = (uint32_t)at;
    self->filled = end;
    return true;
}

static bool append_repeat(restorer *self, uint64_t length)
{
    if (self->filled < CONTEXT_SIZE || length > self->size - self->filled)
        return false;
    uint32_t *const entry = &self->sources[hash_context(self->whole + self->filled)];
    const size_t source = *entry;
    *entry = (uint32_t)self->filled;
    /* A repeat may overlap its source. Each copy then doubles what the next can take. */
    for (size_t left = (size_t)length; left > 0;) {
        const size_t part = self->filled - source < left ? self->filled - source : left;
        memcpy(self->whole + self->filled, self->whole + source, part);
        self->filled += part;
        left -= part;
    }
    return true;
}

bool restore_repeats(repeat_table *table, deduplicated from, uint8_t *whole, size_t size)
{
    restorer self = {table->entries, whole, size, 0};
    const uint8_t *const end = from.rest.bytes + from.rest.size;
    const uint8_t *next = from.rest.bytes;
    memset(table, 0, sizeof *table / 2);
    for (const uint8_t *marker; (marker = memchr(next, from.marker, (size_t)(end - next))) != NULL;
         next = marker + 1) {
        uint64_t number = 0;
        if (!take_number(&from.lengths, &number) ||
            !append_literals(&self, (text){next, (size_t)(marker - next) + (number == 0)}) ||
            (number > 0 && !append_repeat(&self, number - 1 + MIN_REPEAT)))
            return false;
    }
    return append_literals(&self, (text){next, (size_t)(end - next)}) && self.filled == size &&
           from.lengths.size == 0;
}
