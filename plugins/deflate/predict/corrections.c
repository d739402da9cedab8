#include "plugins/deflate/predict/corrections.h"

uint32_t code_plain_bits(correction_coder *coder, unsigned count, uint32_t value)
{
    uint32_t coded = 0;
    while (count-- > 0)
        coded = coded << 1 | !code_answer(coder, EVEN_CHANCE, (value >> count & 1) == 0);
    return coded;
}

static uint32_t refuse(correction_coder *coder, uint32_t stand_in)
{
    coder->is_invalid = true;
    return stand_in;
}

uint32_t code_number(correction_coder *coder, number_context *context, uint32_t max, uint32_t value)
{
    const uint32_t shifted = value + 1;
    unsigned bits = 0;
    while (!code_bit(coder, &context->ends[bits], shifted >> bits == 1)) {
        if (++bits == MAX_NUMBER_BITS)
            return refuse(coder, 0);
    }
    if (bits == 0)
        return 0;
    const unsigned rest = bits - 1;
    const uint32_t top =
        code_bit(coder, &context->first_bits[bits], (shifted >> rest & 1) == 0) ? 2 : 3;
    const uint32_t coded = (top << rest | code_plain_bits(coder, rest, shifted)) - 1;
    return coded <= max ? coded : refuse(coder, 0);
}

uint32_t code_near(correction_coder *coder, number_context *context, uint32_t expected,
                   uint32_t min, uint32_t max, uint32_t value)
{
    const uint32_t zigzag =
        code_number(coder, context, 2 * max,
                    value >= expected ? 2 * (value - expected) : 2 * (expected - value) - 1);
    const int64_t coded =
        zigzag % 2 == 0 ? (int64_t)expected + zigzag / 2 : (int64_t)expected - (zigzag + 1) / 2;
    return coded >= min && coded <= max ? (uint32_t)coded : refuse(coder, expected);
}

size_t corrections_finish(correction_coder *coder)
{
    range_encoder *encoder = &coder->encoder;
    range_encoder_finish(encoder);
    size_t size = encoder->size;
    while (size > 0 && size <= encoder->capacity && encoder->out[size - 1] == 0)
        size--;
    return size;
}
