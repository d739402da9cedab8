/* Equal counts allow many optimal codes, and zlib's is the one that its heap happens to give. So
 * the heap here moves in the same way, though plugins/common/huffman.c is quicker. */
#include "plugins/deflate/predict/tree_predictor.h"

enum { MAX_NODES = 2 * LITLEN_SYMBOLS, HEIGHT_SHIFT = 16, WEIGHT_SHIFT = 32 };

/* A tree's weight, its height and the number of its root, from the top down. Only the first two
 * decide the order. */
typedef uint64_t heap_item;

typedef struct tree_builder {
    heap_item heap[LITLEN_SYMBOLS + 2]; /* from index 1 */
    unsigned heap_size;
    uint16_t
        merged[MAX_NODES]; /* all nodes but the root, in the order in which they left the heap */
    unsigned merged_count;
    uint16_t parents[MAX_NODES];
} tree_builder;

static bool is_no_heavier(heap_item one, heap_item other)
{
    return one >> HEIGHT_SHIFT <= other >> HEIGHT_SHIFT;
}

/* A very heavy item after the last saves asking whether a node has a second child. */
static ALWAYS_INLINE void sift_down(tree_builder *tree, unsigned at, heap_item item)
{
    heap_item *heap = tree->heap;
    const unsigned size = tree->heap_size;
    heap[size + 1] = UINT64_MAX;
    for (unsigned child; (child = 2 * at) <= size; at = child) {
        child += is_no_heavier(heap[child + 1], heap[child]);
        if (is_no_heavier(item, heap[child]))
            break;
        heap[at] = heap[child];
    }
    heap[at] = item;
}

/* A code gets at least two symbols. Returns 1 + the highest. */
static unsigned fill_heap(tree_builder *tree, const uint32_t *counts, unsigned symbols)
{
    unsigned end = 0;
    tree->heap_size = 0;
    for (unsigned symbol = 0; symbol < symbols; symbol++) {
        if (counts[symbol] > 0) {
            tree->heap[++tree->heap_size] = (heap_item)counts[symbol] << WEIGHT_SHIFT | symbol;
            end = symbol + 1;
        }
    }
    while (tree->heap_size < 2)
        tree->heap[++tree->heap_size] = (heap_item)1 << WEIGHT_SHIFT | (end <= 2 ? end++ : 0);
    for (unsigned at = tree->heap_size / 2; at > 0; at--)
        sift_down(tree, at, tree->heap[at]);
    return end;
}

/* Inner nodes are numbered from `next` on. Returns the root's number. */
static unsigned merge_all(tree_builder *tree, unsigned next)
{
    for (tree->merged_count = 0; tree->heap_size > 1; next++) {
        const heap_item first = tree->heap[1];
        sift_down(tree, 1, tree->heap[tree->heap_size--]);
        const heap_item second = tree->heap[1];
        const uint16_t heights[] = {(uint16_t)(first >> HEIGHT_SHIFT),
                                    (uint16_t)(second >> HEIGHT_SHIFT)};
        const heap_item height = 1U + (heights[0] > heights[1] ? heights[0] : heights[1]);
        tree->merged[tree->merged_count++] = (uint16_t)first;
        tree->merged[tree->merged_count++] = (uint16_t)second;
        tree->parents[(uint16_t)first] = tree->parents[(uint16_t)second] = (uint16_t)next;
        sift_down(tree, 1,
                  ((first >> WEIGHT_SHIFT) + (second >> WEIGHT_SHIFT)) << WEIGHT_SHIFT |
                      height << HEIGHT_SHIFT | next);
    }
    return next - 1;
}

/* Makes room for the nodes that were too deep, and deals the lengths out again, longest first. */
static void limit_lengths(const tree_builder *tree, unsigned symbols, unsigned max_length,
                          unsigned too_deep, uint8_t *lengths)
{
    unsigned leaves[MAX_CODE_LENGTH + 1] = {0};
    for (unsigned symbol = 0; symbol < symbols; symbol++)
        leaves[lengths[symbol]]++;
    for (; too_deep > 0; too_deep -= 2) {
        unsigned length = max_length - 1;
        while (length > 1 && leaves[length] == 0)
            length--;
        leaves[length]--;
        leaves[length + 1] += 2;
        leaves[max_length]--;
    }
    unsigned length = max_length;
    for (unsigned i = 0; i < tree->merged_count; i++) {
        if (tree->merged[i] >= symbols)
            continue;
        while (length > 1 && leaves[length] == 0)
            length--;
        leaves[length]--;
        lengths[tree->merged[i]] = (uint8_t)length;
    }
}

/* Returns 1 + the highest symbol that has a code. */
static unsigned predict_lengths(const uint32_t *counts, unsigned symbols, unsigned max_length,
                                uint8_t *lengths)
{
    tree_builder tree;
    uint8_t depths[MAX_NODES];
    const unsigned end = fill_heap(&tree, counts, symbols);
    memset(depths, 0, symbols);
    depths[merge_all(&tree, symbols)] = 0;
    unsigned too_deep = 0;
    for (unsigned i = tree.merged_count; i-- > 0;) {
        const uint8_t above = depths[tree.parents[tree.merged[i]]];
        too_deep += above == max_length;
        depths[tree.merged[i]] = (uint8_t)(above + (above < max_length));
    }
    memcpy(lengths, depths, symbols);
    if (too_deep > 0)
        limit_lengths(&tree, symbols, max_length, too_deep, lengths);
    return end;
}

/* zlib takes every run that it can, but none from one alphabet into the other. */
static header_item predict_item(const block_codes *codes, unsigned place)
{
    const block_header *header = &codes->header;
    const bool is_litlen = place < header->litlen_count;
    const unsigned left = header->litlen_count + (is_litlen ? 0 : header->distance_count) - place;
    const uint8_t *here = codes->lengths + header_symbol(header, place);
    const bool repeats = place != 0 && place != header->litlen_count && here[-1] == *here;
    const unsigned most = *here == 0 ? longest_run(PRECODE_MANY_ZEROS)
                          : repeats  ? longest_run(PRECODE_REPEAT)
                                     : 1;
    unsigned run = 1;
    while (run < most && run < left && here[run] == *here)
        run++;
    if (run < precode_ranges[PRECODE_REPEAT].base)
        return (header_item){*here, 0};
    return run_item(*here != 0                              ? PRECODE_REPEAT
                    : run <= longest_run(PRECODE_FEW_ZEROS) ? PRECODE_FEW_ZEROS
                                                            : PRECODE_MANY_ZEROS,
                    run);
}

static unsigned length_count(const block_header *header)
{
    return header->litlen_count + header->distance_count;
}

static void predict_precode(const block_header *header, uint8_t *lengths)
{
    uint32_t counts[PRECODE_SYMBOLS] = {0};
    for (unsigned i = 0; i < header->item_count; i++)
        counts[header->items[i].symbol]++;
    predict_lengths(counts, PRECODE_SYMBOLS, MAX_PRECODE_LENGTH, lengths);
}

static unsigned predict_precode_count(const block_header *header)
{
    unsigned count = PRECODE_SYMBOLS;
    while (count > MIN_PRECODE_COUNT && header->precode_lengths[precode_order[count - 1]] == 0)
        count--;
    return count;
}

static void predict_codes(const uint32_t *counts, block_codes *codes)
{
    block_header *header = &codes->header;
    header->litlen_count = predict_lengths(counts, LITLEN_SYMBOLS, MAX_CODE_LENGTH, codes->lengths);
    header->distance_count = predict_lengths(counts + LITLEN_SYMBOLS, DISTANCE_SYMBOLS,
                                             MAX_CODE_LENGTH, codes->lengths + LITLEN_SYMBOLS);
    header->item_count = 0;
    for (unsigned place = 0; place < length_count(header);) {
        const header_item item = header->items[header->item_count++] = predict_item(codes, place);
        place += item_span(item);
    }
    predict_precode(header, header->precode_lengths);
    header->precode_count = predict_precode_count(header);
}

/* The items spell out the lengths, so those need no comparison. */
static bool are_equal(const block_header *one, const block_header *other)
{
    return one->litlen_count == other->litlen_count &&
           one->distance_count == other->distance_count &&
           one->precode_count == other->precode_count && one->item_count == other->item_count &&
           memcmp(one->precode_lengths, other->precode_lengths, PRECODE_SYMBOLS) == 0 &&
           memcmp(one->items, other->items, one->item_count * sizeof *one->items) == 0;
}

static void code_lengths(correction_coder *coder, tree_contexts *contexts,
                         const block_codes *predicted, block_codes *codes)
{
    block_header *header = &codes->header;
    header->litlen_count = code_near(coder, &contexts->counts, predicted->header.litlen_count,
                                     FIRST_LENGTH_SYMBOL, LITLEN_SYMBOLS, header->litlen_count);
    header->distance_count = code_near(coder, &contexts->counts, predicted->header.distance_count,
                                       1, DISTANCE_SYMBOLS, header->distance_count);
    for (unsigned place = 0; place < length_count(header); place++) {
        const unsigned symbol = header_symbol(header, place);
        const uint8_t expected = predicted->lengths[symbol];
        codes->lengths[symbol] =
            (uint8_t)code_near(coder, &contexts->lengths[expected > 0], expected, 0,
                               MAX_CODE_LENGTH, codes->lengths[symbol]);
    }
}

/* An item that is no run can only be the length at its place. */
static void code_items(correction_coder *coder, tree_contexts *contexts, block_codes *codes)
{
    block_header *header = &codes->header;
    header->item_count = 0;
    for (unsigned place = 0; place < length_count(header); header->item_count++) {
        const header_item usual = predict_item(codes, place);
        header_item *item = &header->items[header->item_count];
        if (code_bit(coder, &contexts->is_usual_item[usual.symbol >= PRECODE_REPEAT],
                     item->symbol == usual.symbol && item->extra == usual.extra)) {
            *item = usual;
        } else {
            const uint32_t run =
                code_number(coder, &contexts->item_symbols, PRECODE_SYMBOLS - PRECODE_REPEAT,
                            item->symbol < PRECODE_REPEAT ? 0 : item->symbol - PRECODE_REPEAT + 1U);
            item->symbol = run == 0 ? codes->lengths[header_symbol(header, place)]
                                    : (uint8_t)(PRECODE_REPEAT + run - 1);
            item->extra = (uint8_t)code_plain_bits(coder, precode_ranges[item->symbol].extra_bits,
                                                   item->extra);
        }
        place += item_span(*item);
    }
}

static void code_precode(correction_coder *coder, tree_contexts *contexts, block_header *header)
{
    uint8_t expected[PRECODE_SYMBOLS];
    predict_precode(header, expected);
    for (unsigned symbol = 0; symbol < PRECODE_SYMBOLS; symbol++)
        header->precode_lengths[symbol] =
            (uint8_t)code_near(coder, &contexts->precode_lengths, expected[symbol], 0,
                               MAX_PRECODE_LENGTH, header->precode_lengths[symbol]);
    header->precode_count = code_near(coder, &contexts->counts, predict_precode_count(header),
                                      MIN_PRECODE_COUNT, PRECODE_SYMBOLS, header->precode_count);
}

void code_block_codes(correction_coder *coder, tree_contexts *contexts, const uint32_t *counts,
                      block_codes *codes)
{
    block_codes predicted;
    predict_codes(counts, &predicted);
    if (code_bit(coder, &contexts->is_as_predicted,
                 !coder->is_decoding && are_equal(&predicted.header, &codes->header))) {
        *codes = predicted;
        return;
    }
    if (coder->is_decoding)
        *codes = (block_codes){0};
    code_lengths(coder, contexts, &predicted, codes);
    code_items(coder, contexts, codes);
    code_precode(coder, contexts, &codes->header);
}
