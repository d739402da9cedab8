/* Writes the parser's pairs, a section at a time: the symbols in a Huffman code of the section's
 * own, and each phrase number in as few bits as the dictionary's size at that moment needs. */
#include "plugins/lz78/codec.h"

#include "plugins/common/block_end.h"
#include "plugins/common/code_lengths.h"
#include "plugins/common/huffman.h"
#include "plugins/common/phrase_lookahead.h"
#include "plugins/common/trials.h"
#include "plugins/lz78/parser.h"

typedef struct symbol_code {
    uint8_t lengths[LZ78_SYMBOLS];
    uint32_t codes[LZ78_SYMBOLS];
} symbol_code;

static void build_code(symbol_code *code, const lz78_pair *pairs, size_t count)
{
    uint32_t counts[LZ78_SYMBOLS] = {0};
    uint64_t scratch[HUFFMAN_SCRATCH_WORDS(LZ78_SYMBOLS)];
    for (size_t i = 0; i < count; i++)
        counts[pairs[i].symbol]++;
    huffman_lengths(counts, LZ78_SYMBOLS, LZ78_MAX_CODE_LENGTH, code->lengths, scratch);
    huffman_codes_lsb(code->lengths, LZ78_SYMBOLS, code->codes);
}

static ALWAYS_INLINE void add_number(bit_writer *writer, uint32_t number, uint32_t size)
{
    const lz78_number_code code = lz78_number_code_for(size);
    const uint32_t raised = number >> code.bits != 0 ? number + code.shorter : number;
    bit_writer_add(writer, raised, code.bits + (number >= code.shorter));
}

/* `size` is that of the dictionary before the first pair. */
static void write_section(bit_writer *writer, const lz78_pair *pairs, size_t count, uint32_t size,
                          uint32_t limit)
{
    symbol_code code;
    build_code(&code, pairs, count);
    bit_writer_put(writer, count - 1, LZ78_COUNT_FIELD);
    code_lengths_write(writer, code.lengths, LZ78_SYMBOLS);
    bit_writer out = *writer;
    for (size_t i = 0; i < count; i++) {
        const lz78_pair pair = pairs[i];
        add_number(&out, pair.phrase, size);
        bit_writer_put(&out, code.codes[pair.symbol], code.lengths[pair.symbol]);
        size = lz78_next_size(size, limit);
    }
    *writer = out;
}

static size_t pairs_size(size_t raw_size)
{
    const size_t pairs = raw_size < LZ78_SECTION_SIZE ? raw_size : LZ78_SECTION_SIZE;
    return pairs * sizeof(lz78_pair);
}

typedef struct task {
    const uint8_t *raw;
    size_t raw_size;
    uint8_t *memory; /* for the parser, and then a section's pairs */
} task;

static void write_payload(bit_writer *writer, const task *work, unsigned bits, unsigned margin)
{
    lz78_parser parser = lz78_parser_start(work->memory, bits, work->raw, work->raw_size);
    parser.margin = margin;
    lz78_pair *pairs = (lz78_pair *)(work->memory + lz78_parser_size(bits, work->raw_size));
    bit_writer_put(writer, bits, LZ78_BITS_FIELD);
    bit_writer_put(writer, LZ78_VERSION, LZ78_VERSION_FIELD);
    while (parser.at < parser.end && !writer->overflowed) {
        const uint32_t size = parser.size;
        const size_t count = lz78_parse_section(&parser, pairs);
        write_section(writer, pairs, count, size, parser.limit);
    }
}

static bool run_trial(trials *all, const task *work, unsigned bits, unsigned margin)
{
    bit_writer writer = trial_begin(all);
    write_payload(&writer, work, bits, margin);
    return trial_end(all, &writer);
}

/* There is no clear code, but a smaller dictionary starts again sooner, which suits input that
 * changes. So the size is chosen first, with the greedy parse, and then the margin. */
static void search(trials *all, const task *work, unsigned max_bits)
{
    unsigned best_bits = max_bits;
    for (unsigned bits = max_bits; bits >= LZ78_MIN_BITS; bits--) {
        const bool may_fill = work->raw_size >> bits != 0;
        if ((bits == max_bits || may_fill) && run_trial(all, work, bits, 0))
            best_bits = bits;
    }
    for (size_t i = 0; i < sizeof lookahead_margins; i++)
        run_trial(all, work, best_bits, lookahead_margins[i]);
}

size_t lz78_encoder_size(const pleat_call *call, size_t raw_size)
{
    const unsigned bits = (unsigned)call->options[LZ78_OPTION_BITS];
    return (call->level >= SEARCH_LEVEL ? trials_size(raw_size) : 0) +
           lz78_parser_size(bits, raw_size) + pairs_size(raw_size);
}

pleat_status lz78_encode(pleat_call *call, const uint8_t *raw, size_t raw_size, uint8_t *coded,
                         size_t capacity, size_t *coded_size)
{
    const unsigned bits = (unsigned)call->options[LZ78_OPTION_BITS];
    if (call->level >= SEARCH_LEVEL) {
        trials all = trials_start(call->workspace, raw_size, coded, capacity);
        search(&all, &(task){raw, raw_size, all.buffer + all.buffer_size}, bits);
        return trials_finish(&all, call, coded_size);
    }
    bit_writer writer = bit_writer_start(coded, capacity);
    write_payload(&writer, &(task){raw, raw_size, call->workspace}, bits, 0);
    return block_finish(call, &writer, coded, coded_size);
}
