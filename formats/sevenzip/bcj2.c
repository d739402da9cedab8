#include "formats/sevenzip/bcj2.h"

enum { CALL = 0xE8, JMP = 0xE9, TWO_BYTE_OPCODE = 0x0F, CONDITIONAL_JUMPS = 0x80 };
enum { CONTEXT_JMP = 256, CONTEXT_CONDITIONAL };

/* The range coder is LZMA's. */
enum { PROBABILITY_BITS = 11, ADAPTATION_SHIFT = 5, RANGE_FLOOR = 1 << 24, FIRST_CODE_BYTES = 5 };

static bool take_big_endian(input *from, size_t size, uint32_t *value, failure *why)
{
    if (!input_fill(from, size, why))
        return false;
    const span bytes = input_at_hand(from);
    if (bytes.size < size)
        return fail(why, FAILURE_DAMAGED, "damaged BCJ2 data: one of its streams ends early");
    *value = 0;
    for (size_t i = 0; i < size; i++)
        *value = *value << 8 | bytes.data[i];
    input_consume(from, size);
    return true;
}

static bool decode_flag(bcj2_decoder *self, uint16_t *probability, bool *flag, failure *why)
{
    input *flags = &self->streams[BCJ2_FLAGS];
    if (!self->has_started && !take_big_endian(flags, FIRST_CODE_BYTES, &self->code, why))
        return false;
    self->has_started = true;
    if (self->range < RANGE_FLOOR) {
        uint32_t byte;
        if (!take_big_endian(flags, 1, &byte, why))
            return false;
        self->range <<= 8;
        self->code = self->code << 8 | byte;
    }
    const uint32_t bound = (self->range >> PROBABILITY_BITS) * *probability;
    *flag = self->code >= bound;
    if (*flag) {
        self->range -= bound;
        self->code -= bound;
        *probability -= *probability >> ADAPTATION_SHIFT;
    } else {
        self->range = bound;
        *probability += (uint16_t)(((1U << PROBABILITY_BITS) - *probability) >> ADAPTATION_SHIFT);
    }
    return true;
}

static bool is_branch(uint8_t before, uint8_t opcode)
{
    return opcode == CALL || opcode == JMP ||
           (before == TWO_BYTE_OPCODE && (opcode & 0xF0) == CONDITIONAL_JUMPS);
}

/* The position is just past the opcode. */
static bool restore_target(bcj2_decoder *self, uint8_t before, uint8_t opcode, failure *why)
{
    const size_t context = opcode == CALL  ? before
                           : opcode == JMP ? CONTEXT_JMP
                                           : CONTEXT_CONDITIONAL;
    bool was_taken_out;
    if (!decode_flag(self, &self->probabilities[context], &was_taken_out, why))
        return false;
    if (!was_taken_out)
        return true;
    uint32_t absolute;
    if (!take_big_endian(&self->streams[opcode == CALL ? BCJ2_CALLS : BCJ2_JUMPS],
                         sizeof self->target, &absolute, why))
        return false;
    put32(self->target, absolute - (uint32_t)(self->position + sizeof self->target));
    self->target_left = sizeof self->target;
    self->previous = self->target[sizeof self->target - 1];
    return true;
}

/* Copies code up to and including the next opcode. */
static bool copy_code(bcj2_decoder *self, uint8_t *to, size_t room, size_t *copied, failure *why)
{
    input *from = &self->streams[BCJ2_CODE];
    if (!input_fill(from, 1, why))
        return false;
    const span code = input_at_hand(from);
    const size_t limit = min_size(room, code.size);
    uint8_t before = 0;
    uint8_t last = self->previous;
    bool is_at_branch = false;
    size_t count = 0;
    for (; count < limit && !is_at_branch; count++) {
        before = last;
        to[count] = last = code.data[count];
        is_at_branch = is_branch(before, last);
    }
    input_consume(from, count);
    self->previous = last;
    self->position += count;
    *copied = count;
    return !is_at_branch || self->position == self->size || restore_target(self, before, last, why);
}

static size_t copy_target(bcj2_decoder *self, uint8_t *to, size_t room)
{
    const size_t count = min_size(room, self->target_left);
    memcpy(to, self->target + sizeof self->target - self->target_left, count);
    self->target_left -= count;
    self->position += count;
    return count;
}

static bool read_decoded(source *base, uint64_t offset, uint8_t *to, size_t size, size_t *got,
                         failure *why)
{
    (void)offset;
    bcj2_decoder *self = (bcj2_decoder *)base;
    size = min_size(size, self->size - self->position);
    *got = 0;
    for (size_t step = 1; *got < size && step > 0; *got += step) {
        if (self->target_left > 0)
            step = copy_target(self, to + *got, size - *got);
        else if (!copy_code(self, to + *got, size - *got, &step, why))
            return false;
    }
    return true;
}

void bcj2_start(bcj2_decoder *self, input streams[BCJ2_STREAMS], uint64_t size)
{
    *self = (bcj2_decoder){
        .source = {read_decoded}, .streams = streams, .size = size, .range = UINT32_MAX};
    for (size_t i = 0; i < COUNT_OF(self->probabilities); i++)
        self->probabilities[i] = 1U << (PROBABILITY_BITS - 1);
}
