/* The best parse depends on the codes, the best codes on the blocks, and the best blocks on the
 * parse. There is no way to get all three at once, so each is improved in turn.
 *
 * The matches of a span are found once. A first parse learns its costs as it goes. Then the tokens
 * are cut into blocks, and each block is parsed again with the costs that its last parse gave,
 * until that stops paying. A block may be as long as the span, where no cut makes it smaller. Every
 * parse is measured, and only kept if it is the smallest so far. */
#include "plugins/deflate/encoder.h"

#include "plugins/deflate/parse_optimal.h"
#include "plugins/deflate/splitter.h"
#include "plugins/deflate/survey.h"

enum {
    FIRST_PARSE_STRIDE = 4096,
    MIN_CHUNK_TOKENS = 16,
    DOUBTFUL_SHARE = 10,   /* matches that gain less than one part in this many gain little */
    WORTHWHILE_SHARE = 500 /* a pass that gains less than one part in this many is the last */
};

typedef struct effort {
    uint8_t depth;           /* of a search in the tree */
    uint8_t refining_passes; /* at most */
    uint8_t polishing_passes;
} effort;

static const effort efforts[] = {{16, 1, 0}, {32, 2, 1}, {128, 8, 3}};

typedef struct span_coder {
    chains finder;
    path_finder paths;
    splitter split;
    effort effort;
    survey recent;
    token first_tokens[SPAN_SIZE + TOKEN_BATCH];
    token trials[2][SPAN_SIZE + TOKEN_BATCH]; /* one may hold a block's best tokens */
} span_coder;

/* The best that is known for a block. */
typedef struct draft {
    size_t start;
    const token *tokens;
    size_t count;
    histogram counts;
    block_plan plan;
} draft;

typedef void planner(const histogram *tokens, block_plan *plan);

size_t spans_workspace_size(void)
{
    return sizeof(span_coder);
}

static size_t parse_and_count(span_coder *coder, size_t start, size_t end,
                              const symbol_costs *costs, token *tokens, histogram *counts)
{
    const size_t count = parse_optimal(&coder->paths, start, end, costs, tokens);
    *counts = (histogram){0};
    histogram_add(counts, tokens, count, coder->finder.tuned);
    return count;
}

static size_t first_parse(span_coder *coder, size_t size, token *tokens)
{
    static const histogram nothing;
    size_t count = 0;
    for (size_t start = 0; start < size;) {
        const size_t end =
            size - start < 2 * (size_t)FIRST_PARSE_STRIDE ? size : start + FIRST_PARSE_STRIDE;
        symbol_costs costs;
        histogram found;
        costs_from_counts(coder->recent.counts, &costs, coder->finder.tuned);
        count += parse_and_count(coder, start, end, &costs, tokens + count, &found);
        histogram_learn(coder->recent.counts, &nothing, &found);
        start = end;
    }
    return count;
}

static void cut_into_blocks(span_coder *coder, const token *tokens, size_t count)
{
    const size_t share = count / MAX_CHUNKS + 1;
    const size_t chunk = share > MIN_CHUNK_TOKENS ? share : MIN_CHUNK_TOKENS;
    splitter_start(&coder->split, coder->finder.tuned);
    for (size_t done = 0; done < count; done += chunk)
        splitter_add(&coder->split, tokens + done, count - done < chunk ? count - done : chunk);
    splitter_cut(&coder->split, SPLIT_BY_MEASURE);
}

/* Parses a block again, keeps the result if it is the best, and returns its size in bits. */
static size_t try_costs(span_coder *coder, draft *best, const symbol_costs *costs,
                        planner *plan_for, histogram *counts)
{
    token *tokens = coder->trials[best->tokens == coder->trials[0]];
    const size_t count = parse_and_count(coder, best->start, best->start + best->counts.raw_size,
                                         costs, tokens, counts);
    block_plan plan;
    plan_for(counts, &plan);
    if (plan.bits < best->plan.bits)
        *best = (draft){best->start, tokens, count, *counts, plan};
    return plan.bits;
}

static bool was_worthwhile(size_t bits_before, size_t bits)
{
    return bits + bits / WORTHWHILE_SHARE < bits_before;
}

/* Starts from counts that took `bits`. They creep towards where they will settle, so each pass
 * guesses half a step further on. */
static void refine(span_coder *coder, draft *best, histogram latest, size_t bits)
{
    histogram before = latest;
    for (unsigned pass = 0; pass < coder->effort.refining_passes; pass++) {
        uint32_t expected[ALL_SYMBOLS];
        for (unsigned symbol = 0; symbol < ALL_SYMBOLS; symbol++) {
            const uint32_t ahead = 3 * latest.counts[symbol];
            expected[symbol] =
                ahead > before.counts[symbol] ? (ahead - before.counts[symbol]) / 2 : 0;
        }
        symbol_costs costs;
        costs_from_counts(expected, &costs, coder->finder.tuned);
        before = latest;
        const size_t bits_before = bits;
        bits = try_costs(coder, best, &costs, plan_block, &latest);
        if (!was_worthwhile(bits_before, bits))
            break;
    }
}

static void restart(span_coder *coder, draft *best, const histogram *start)
{
    symbol_costs costs;
    histogram counts;
    costs_from_counts(start->counts, &costs, coder->finder.tuned);
    const size_t bits = try_costs(coder, best, &costs, plan_block, &counts);
    refine(coder, best, counts, bits);
}

/* What is used gets cheap, and what is cheap gets used. Where matches gain little, a parse can thus
 * settle on far too many or too few of them, so it is started again from both extremes. */
static void restart_if_doubtful(span_coder *coder, draft *best)
{
    histogram start = {.raw_size = best->counts.raw_size};
    for (size_t at = 0; at < start.raw_size; at++)
        start.counts[coder->paths.raw[best->start + at]]++;
    block_plan without_matches;
    plan_block(&start, &without_matches);
    if (without_matches.bits > best->plan.bits + best->plan.bits / DOUBTFUL_SHARE)
        return;
    restart(coder, best, &start);

    start.counts[FIRST_LENGTH_SYMBOL] = start.raw_size;
    start.counts[FIRST_LENGTH_SYMBOL + 1] = start.raw_size / 4;
    for (unsigned slot = 0; slot < DISTANCE_SLOTS; slot++)
        start.counts[LITLEN_SYMBOLS + slot] = 1U << distance_ranges[slot].extra_bits;
    restart(coder, best, &start);
}

/* Entropy leads the way better than whole bits do, but whole bits are what is paid in the end. */
static void polish(span_coder *coder, draft *best)
{
    plan_block_thoroughly(&best->counts, &best->plan);
    for (unsigned pass = 0; pass < coder->effort.polishing_passes; pass++) {
        symbol_costs costs;
        histogram counts;
        const size_t bits_before = best->plan.bits;
        costs_from_lengths(best->plan.lengths, &costs);
        if (!was_worthwhile(bits_before,
                            try_costs(coder, best, &costs, plan_block_thoroughly, &counts)))
            break;
    }
}

static void encode_span(block_writer *writer, span_coder *coder, size_t size)
{
    const token *tokens = coder->first_tokens;
    cut_into_blocks(coder, tokens, first_parse(coder, size, coder->first_tokens));
    draft block = {0};
    for (unsigned index = 0; index < coder->split.block_count; index++) {
        block.tokens = tokens;
        block.count = splitter_block(&coder->split, index, &block.counts);
        tokens += block.count;
        plan_block(&block.counts, &block.plan);
        refine(coder, &block, block.counts, block.plan.bits);
        restart_if_doubtful(coder, &block);
        polish(coder, &block);
        write_block(writer, &block.plan, block.tokens, block.count);
        block.start += block.counts.raw_size;
    }
}

void encode_spans(block_writer *writer, void *workspace, int level, size_t raw_size)
{
    span_coder *coder = workspace;
    const uint8_t *raw = writer->raw;
    coder->effort = efforts[level - MIN_SPAN_LEVEL];
    coder->paths.tuned = writer->tuned;
    survey_input(raw, raw_size, &coder->recent);
    match_tree_start(&coder->finder, raw, raw_size, coder->effort.depth, writer->tuned);
    size_t start = 0;
    do {
        const size_t size = raw_size - start < SPAN_SIZE ? raw_size - start : SPAN_SIZE;
        if (looks_incompressible(raw, start, start + size)) {
            write_stored(writer, size);
        } else {
            coder->paths.raw = raw + start;
            match_tree_find(&coder->finder, start, start + size, &coder->paths.lists);
            encode_span(writer, coder, size);
        }
        start += size;
    } while (start < raw_size && !writer->bits.overflowed);
}
