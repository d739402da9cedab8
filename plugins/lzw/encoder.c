/* Packs the parser's codes, and decides when to clear the dictionary.
 *
 * A dictionary is dear while it is being learnt and pays that back once it is full. The mean cost
 * of a byte since the last clear includes the learning, so it is also what starting again can be
 * expected to cost. `full=adaptive` therefore keeps a dictionary for as long as it does better than
 * that mean.
 *
 * At SEARCH_LEVEL that is only the first trial. The others look ahead before they end a phrase, and
 * under `full=adaptive` the last takes its clear codes from clear_plan.c. */
#include "plugins/lzw/codec.h"

#include "plugins/common/block_end.h"
#include "plugins/common/phrase_lookahead.h"
#include "plugins/common/trials.h"
#include "plugins/lzw/clear_plan.h"
#include "plugins/lzw/lru_parser.h"
#include "plugins/lzw/parser.h"

enum {
    BATCH = 256,
    /* Random data teaches a dictionary nothing, yet its ratio never falls, whatever comes next. So
     * one that expands the input is kept for only this many times its size in codes. */
    USELESS_LIFETIME = 8
};

typedef struct code_writer {
    bit_writer out;
    lzw_dialect dialect;
    lzw_width width;
    uint64_t codes; /* since the last clear */
} code_writer;

static code_writer code_writer_start(lzw_dialect dialect, bit_writer out)
{
    return (code_writer){.out = out, .dialect = dialect, .width = lzw_first_width(dialect)};
}

/* Every width lasts for whole groups, so none needs padding. */
static void write_codes(code_writer *writer, const uint32_t *codes, size_t count)
{
    bit_writer out = writer->out;
    writer->codes += count;
    while (count > 0) {
        const unsigned bits = writer->width.bits;
        const size_t run = count < writer->width.codes_left ? count : writer->width.codes_left;
        for (size_t i = 0; i + 1 < run; i += 2)
            bit_writer_put(&out, codes[i] | (uint64_t)codes[i + 1] << bits, 2 * bits);
        if (run % 2 != 0)
            bit_writer_put(&out, codes[run - 1], bits);
        lzw_width_advance(&writer->width, writer->dialect, run);
        codes += run;
        count -= run;
    }
    writer->out = out;
}

static void write_clear(code_writer *writer)
{
    const uint32_t padded[LZW_GROUP] = {LZW_CLEAR};
    write_codes(writer, padded, LZW_GROUP - writer->codes % LZW_GROUP);
    writer->width = lzw_first_width(writer->dialect);
    writer->codes = 0;
}

/* Codes input until `count` codes are written, and says whether there is more to do. */
static bool encode_codes(lzw_parser *parser, code_writer *writer, size_t count)
{
    uint32_t codes[BATCH];
    while (parser->at < parser->end && !writer->out.overflowed) {
        if (count == 0)
            return true;
        const size_t parsed = lzw_parse(parser, codes, count < BATCH ? count : BATCH);
        write_codes(writer, codes, parsed);
        count -= parsed;
    }
    return false;
}

/* Bytes read and written. */
typedef struct progress {
    int64_t raw;
    int64_t coded;
} progress;

static progress progress_since(progress mark, const lzw_parser *parser, const code_writer *writer)
{
    return (progress){parser->at - parser->end - mark.raw,
                      writer->out.next - writer->out.end - mark.coded};
}

/* Goes on with a full dictionary until it has lost more bytes against its own mean than chance
 * would explain. `birth` is where it began. */
static bool encode_while_it_pays(lzw_parser *parser, code_writer *writer, progress birth)
{
    const int64_t tolerance = (int64_t)1 << (writer->dialect.bits / 2);
    progress before = progress_since(birth, parser, writer);
    for (int64_t loss = 0; encode_codes(parser, writer, BATCH);) {
        const progress after = progress_since(birth, parser, writer);
        /* NOLINTNEXTLINE(clang-analyzer-core.DivideZero): filling the dictionary took input */
        const int64_t expected = (after.raw - before.raw) * before.coded / before.raw;
        loss += after.coded - before.coded - expected;
        loss = loss > 0 ? loss : 0;
        if (loss > tolerance ||
            (after.coded > after.raw && writer->codes / USELESS_LIFETIME > parser->limit))
            return true;
        before = after;
    }
    return false;
}

/* Codes input with one dictionary, and says whether the rest needs another. */
static bool encode_one_dictionary(lzw_parser *parser, code_writer *writer, lzw_policy policy)
{
    const progress birth = progress_since((progress){0, 0}, parser, writer);
    if (policy == LZW_FREEZE)
        return encode_codes(parser, writer, SIZE_MAX);
    if (!encode_codes(parser, writer, parser->limit - parser->next_code))
        return false;
    return policy == LZW_RESET || encode_while_it_pays(parser, writer, birth);
}

static void encode_with_clears(lzw_parser *parser, code_writer *writer, lzw_policy policy)
{
    while (encode_one_dictionary(parser, writer, policy)) {
        write_clear(writer);
        lzw_parser_clear(parser);
    }
}

/* Returns the margin that gives the fewest codes for the rest of the input, with one dictionary. */
static unsigned best_margin(lzw_parser parser)
{
    const uint8_t *const start = parser.at;
    unsigned best = 0;
    size_t fewest = SIZE_MAX;
    for (size_t i = 0; i <= sizeof lookahead_margins; i++) {
        lzw_parser_clear(&parser);
        parser.at = start;
        parser.margin = i == 0 ? 0 : lookahead_margins[i - 1];
        const size_t count = lzw_count_codes(&parser, parser.end);
        if (count < fewest && count >= CLEAR_PLAN_MIN_CODES) {
            fewest = count;
            best = parser.margin;
        }
    }
    return best;
}

static void encode_as_planned(lzw_parser *parser, code_writer *writer)
{
    clear_plan plan;
    clear_plan_make(&plan, *parser, writer->dialect);
    for (size_t i = 0; i < plan.count; i++) {
        if (i > 0)
            write_clear(writer);
        parser->end = plan.stops[i];
        parser->margin = best_margin(*parser);
        lzw_parser_clear(parser);
        encode_codes(parser, writer, SIZE_MAX);
    }
}

static void encode_recycling(lru_parser *parser, code_writer *writer)
{
    uint32_t codes[BATCH];
    while (parser->at < parser->end && !writer->out.overflowed)
        write_codes(writer, codes, lru_parse(parser, codes, BATCH));
}

/* libarchive counts the .Z header into the first group of codes, and so loses its place at a clear
 * code that comes before the width has first grown. Where one could, the stream opens with literals
 * up to that point instead. Returns how many bytes that took. */
static size_t open_z_stream(code_writer *writer, const pleat_piece *piece, const uint8_t *raw,
                            lzw_policy policy)
{
    bit_writer_put(&writer->out, Z_MAGIC_0, 8);
    bit_writer_put(&writer->out, Z_MAGIC_1, 8);
    bit_writer_put(&writer->out, Z_BLOCK_MODE | writer->dialect.bits, 8);

    const size_t narrow = (size_t)writer->width.codes_left;
    const bool fills_early = policy == LZW_RESET && writer->dialect.bits == LZW_MIN_BITS;
    const bool may_end_early =
        (piece->flags & PLEAT_PIECE_LAST) == 0 && piece->raw_size < narrow * (narrow + 1) / 2;
    if (piece->raw_size <= narrow || !(fills_early || may_end_early))
        return 0;
    for (size_t i = 0; i < narrow; i++)
        write_codes(writer, &(const uint32_t){raw[i]}, 1);
    write_clear(writer);
    return narrow;
}

/* A block, or a piece of a .Z stream. */
typedef struct task {
    const uint8_t *raw;
    size_t raw_size;
    const pleat_piece *piece; /* NULL for a block */
    unsigned bits;
    lzw_policy policy;
    void *memory; /* for the parser */
} task;

/* How one trial parses. All zeros is the greedy parse, with the clear codes of the policy. */
typedef struct strategy {
    unsigned margin;
    bool plans_clears;
} strategy;

static void write_payload(bit_writer *out, const task *work, strategy how)
{
    const pleat_piece *const piece = work->piece;
    const bool recycles = work->policy == LZW_LRU;
    code_writer writer = code_writer_start(piece != NULL ? lzw_z_dialect(work->bits, true)
                                                         : lzw_block_dialect(work->bits, recycles),
                                           *out);
    size_t done = 0;
    if (piece == NULL)
        bit_writer_put(&writer.out, work->bits | (recycles ? LZW_BLOCK_LRU : 0), 8);
    else if ((piece->flags & PLEAT_PIECE_FIRST) != 0)
        done = open_z_stream(&writer, piece, work->raw, work->policy);

    if (recycles) {
        lru_parser parser = lru_parser_start(work->memory, work->bits, work->raw, work->raw_size);
        encode_recycling(&parser, &writer);
    } else {
        lzw_parser parser =
            lzw_parser_start(work->memory, work->bits, work->raw + done, work->raw_size - done);
        parser.margin = how.margin;
        if (how.plans_clears)
            encode_as_planned(&parser, &writer);
        else
            encode_with_clears(&parser, &writer, work->policy);
    }
    if (piece != NULL && (piece->flags & PLEAT_PIECE_LAST) == 0)
        write_clear(&writer);
    *out = writer.out;
}

static void run_trial(trials *all, const task *work, strategy how)
{
    bit_writer out = trial_begin(all);
    write_payload(&out, work, how);
    trial_end(all, &out);
}

static bool searches(const pleat_call *call)
{
    return call->level >= SEARCH_LEVEL && call->options[LZW_OPTION_FULL] != LZW_LRU;
}

static pleat_status encode(pleat_call *call, task work, uint8_t *coded, size_t capacity,
                           size_t *coded_size)
{
    work.bits = (unsigned)call->options[LZW_OPTION_BITS];
    work.policy = (lzw_policy)call->options[LZW_OPTION_FULL];
    work.memory = call->workspace;
    if (!searches(call)) {
        bit_writer out = bit_writer_start(coded, capacity);
        write_payload(&out, &work, (strategy){0});
        return block_finish(call, &out, coded, coded_size);
    }

    trials all = trials_start(call->workspace, work.raw_size, coded, capacity);
    work.memory = all.buffer + all.buffer_size;
    run_trial(&all, &work, (strategy){0});
    for (size_t i = 0; i < sizeof lookahead_margins; i++)
        run_trial(&all, &work, (strategy){.margin = lookahead_margins[i]});
    if (work.policy == LZW_ADAPTIVE)
        run_trial(&all, &work, (strategy){.plans_clears = true});
    return trials_finish(&all, call, coded_size);
}

size_t lzw_encoder_size(const pleat_call *call, size_t raw_size)
{
    const unsigned bits = (unsigned)call->options[LZW_OPTION_BITS];
    if (call->options[LZW_OPTION_FULL] == LZW_LRU)
        return lru_parser_size(bits, raw_size);
    return lzw_parser_size(bits, raw_size) + (searches(call) ? trials_size(raw_size) : 0);
}

pleat_status lzw_encode_block(pleat_call *call, const uint8_t *raw, size_t raw_size, uint8_t *coded,
                              size_t capacity, size_t *coded_size)
{
    return encode(call, (task){.raw = raw, .raw_size = raw_size}, coded, capacity, coded_size);
}

pleat_status lzw_encode_piece(pleat_call *call, pleat_piece *piece, const uint8_t *raw,
                              uint8_t *coded, size_t capacity)
{
    if (call->options[LZW_OPTION_BITS] > Z_MAX_BITS)
        return pleat_fail(call, PLEAT_UNSUPPORTED,
                          "a .Z stream cannot carry codes of more than 16 bits: use bits=16");
    if (call->options[LZW_OPTION_FULL] == LZW_LRU)
        return pleat_fail(call, PLEAT_UNSUPPORTED,
                          "a .Z stream cannot carry full=lru: use adaptive, reset or freeze");
    return encode(call, (task){.raw = raw, .raw_size = piece->raw_size, .piece = piece}, coded,
                  capacity, &piece->coded_size);
}
