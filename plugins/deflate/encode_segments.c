/* The input is taken in segments of 64 KiB, and each gets Huffman codes of its own. A segment is
 * parsed in stretches of a few KiB, which are counted while they are still in the cache. The counts
 * serve twice: they tell the parser what symbols will cost in the next stretch, and they tell the
 * splitter where the segment had better be cut into several blocks. */
#include "plugins/deflate/encoder.h"

#include "plugins/deflate/parse_greedy.h"
#include "plugins/deflate/parse_sweep.h"
#include "plugins/deflate/splitter.h"
#include "plugins/deflate/survey.h"

enum { SEGMENT_SIZE = 64 * 1024 };

typedef enum parser { PARSER_GREEDY, PARSER_LAZY, PARSER_SWEEP } parser;

typedef struct effort {
    parser parser;
    chain_shape shapes[INPUT_KINDS][CHAINS];
} effort;

/* The shapes are {gram, depth}, for binary data, text and few letters in turn. */
static const effort efforts[] = {
    [1] = {PARSER_GREEDY, {{{4, 1}}, {{5, 1}}, {{8, 1}}}},
    [2] = {PARSER_GREEDY, {{{4, 2}}, {{5, 2}}, {{8, 2}}}},
    [3] = {PARSER_LAZY, {{{4, 2}}, {{5, 2}}, {{8, 2}}}},
    [4] = {PARSER_LAZY, {{{4, 3}}, {{4, 3}}, {{8, 3}}}},
    [5] = {PARSER_SWEEP, {{{3, 1}}, {{4, 1}}, {{8, 1}}}},
    [6] = {PARSER_SWEEP, {{{3, 1}, {5, 1}}, {{4, 1}}, {{8, 1}, {14, 1}}}},
    [7] = {PARSER_SWEEP, {{{3, 1}, {5, 2}}, {{4, 1}, {7, 1}}, {{7, 2}, {14, 2}}}},
    [8] = {PARSER_SWEEP, {{{3, 2}, {6, 3}}, {{4, 2}, {7, 2}}, {{7, 3}, {14, 3}}}},
    [9] = {PARSER_SWEEP, {{{3, 4}, {7, 7}}, {{4, 3}, {8, 5}}, {{7, 6}, {14, 6}}}},
};

typedef struct segment_coder {
    chains finder;
    sweeper sweep;
    parser parser;
    survey recent;
    token tokens[SEGMENT_SIZE + TOKEN_BATCH];
    splitter split;
} segment_coder;

size_t segments_workspace_size(void)
{
    return sizeof(segment_coder);
}

static size_t parse_stretch(segment_coder *coder, stretch *part, size_t limit, token *tokens)
{
    if (coder->parser != PARSER_SWEEP)
        return parse_greedy(&coder->finder, coder->parser == PARSER_LAZY, part, limit, tokens);
    symbol_costs costs;
    costs_from_counts(coder->recent.counts, &costs, coder->finder.tuned);
    return parse_sweep(&coder->sweep, &coder->finder, &costs, *part, tokens);
}

static void parse_segment(segment_coder *coder, size_t start, size_t end)
{
    token *next = coder->tokens;
    coder->sweep.held = 0;
    splitter_start(&coder->split, coder->finder.tuned);
    while (start < end) {
        stretch part = chains_next_stretch(&coder->finder, start, end);
        const size_t count = parse_stretch(coder, &part, end - start, next);
        const histogram *sum = splitter_add(&coder->split, next, count);
        histogram_learn(coder->recent.counts, sum - 1, sum);
        next += count;
        start += part.end - part.start;
    }
}

static void write_segment(block_writer *writer, splitter *split, const token *tokens)
{
    splitter_cut(split, SPLIT_BY_ESTIMATE);
    for (unsigned index = 0; index < split->block_count; index++) {
        histogram counts;
        block_plan plan;
        const size_t count = splitter_block(split, index, &counts);
        plan_block(&counts, &plan);
        write_block(writer, &plan, tokens, count);
        tokens += count;
    }
}

void encode_segments(block_writer *writer, void *workspace, int level, size_t raw_size)
{
    segment_coder *coder = workspace;
    const uint8_t *raw = writer->raw;
    const effort *chosen = &efforts[level];
    coder->parser = chosen->parser;
    if (coder->parser == PARSER_SWEEP)
        sweeper_start(&coder->sweep, raw_size);
    survey_input(raw, raw_size, &coder->recent);
    chains_start(&coder->finder, raw, raw_size, chosen->shapes[coder->recent.kind], writer->tuned);
    size_t start = 0;
    do {
        const size_t end = raw_size - start < SEGMENT_SIZE ? raw_size : start + SEGMENT_SIZE;
        if (looks_incompressible(raw, start, end)) {
            write_stored(writer, end - start);
        } else {
            parse_segment(coder, start, end);
            write_segment(writer, &coder->split, coder->tokens);
        }
        start = end;
    } while (start < raw_size && !writer->bits.overflowed);
}
