/* Builds a grammar, and writes it in the form that format.h describes. */
#include "plugins/repair/codec.h"

#include "plugins/common/block_end.h"
#include "plugins/repair/grammar_writer.h"

typedef struct encoder {
    grammar_writer out;
    uint32_t *stack;
} encoder;

static encoder lay_out(size_t raw_size, arena *memory)
{
    encoder state = {.out = grammar_writer_take(raw_size, grammar_max_rules(raw_size), memory)};
    state.stack = walk_stack_take(raw_size, memory);
    return state;
}

size_t repair_encoder_size(size_t raw_size)
{
    arena writing = {0};
    lay_out(raw_size, &writing);
    const size_t building = grammar_scratch_size(raw_size);
    return grammar_size(raw_size) + (building > writing.used ? building : writing.used);
}

pleat_status repair_encode(pleat_call *call, const uint8_t *raw, size_t raw_size, uint8_t *coded,
                           size_t capacity, size_t *coded_size)
{
    arena memory = {.base = call->workspace};
    const grammar source = grammar_build(raw, raw_size, &memory);

    encoder state = lay_out(raw_size, &memory);
    grammar_writer *const out = &state.out;
    plan_rules(&source, out->plans, max_definitions(raw_size));
    grammar_writer_start(out, raw, bit_writer_start(coded, capacity));
    for (uint32_t i = 0; i < source.length && !out->tokens.bits.overflowed; i++)
        walk_symbol(source.rules, out->plans, state.stack, source.sequence[i], grammar_writer_put,
                    out);
    token_writer_flush(&out->tokens);
    return block_finish(call, &out->tokens.bits, coded, coded_size);
}
