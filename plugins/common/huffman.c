/* Huffman's algorithm on a sorted array, with no heap and no pointers.
 *
 * Leaves are sorted by count, and inner nodes come into being in order of weight, so the two
 * lightest nodes are always at the head of those two queues. Only the number of leaves at each
 * depth is kept from the tree. Depths beyond the limit are folded back, and the rarest symbols then
 * take the longest codes. */
#include "plugins/common/huffman.h"

#include "plugins/common/bytes.h"
#include "plugins/common/compiler.h"

enum { COUNT_SHIFT = 32, MAX_DIGIT_BITS = 8, GROUP = sizeof(uint64_t) };

static unsigned bit_width(uint64_t value)
{
    return 64 - (unsigned)__builtin_clzll(value);
}

/* Sorts (count << 32 | symbol) keys by count, stably. Returns whichever array holds the result.
 * A pass pays for each digit value as for each key, so few keys get narrow digits. */
static uint64_t *sort_by_count(uint64_t *keys, uint64_t *spare, size_t used, uint32_t count_bits)
{
    const unsigned width = bit_width(count_bits);
    const unsigned widest = bit_width(used) < MAX_DIGIT_BITS ? bit_width(used) : MAX_DIGIT_BITS;
    const unsigned passes = (width + widest - 1) / widest;
    const unsigned digit_bits = (width + passes - 1) / passes;
    const size_t mask = ((size_t)1 << digit_bits) - 1;
    for (unsigned shift = COUNT_SHIFT; shift < COUNT_SHIFT + width; shift += digit_bits) {
        uint32_t starts[1 << MAX_DIGIT_BITS];
        memset(starts, 0, (mask + 1) * sizeof *starts);
        for (size_t i = 0; i < used; i++)
            starts[keys[i] >> shift & mask]++;
        uint32_t total = 0;
        for (size_t digit = 0; digit <= mask; digit++) {
            total += starts[digit];
            starts[digit] = total - starts[digit];
        }
        for (size_t i = 0; i < used; i++)
            spare[starts[keys[i] >> shift & mask]++] = keys[i];
        uint64_t *const sorted = spare;
        spare = keys;
        keys = sorted;
    }
    return keys;
}

/* Leaves in nodes[i] the parent of inner node i. The root is node used - 2. */
static void build_tree(const uint64_t *leaves, size_t used, uint64_t *nodes)
{
    size_t leaf = 0;
    size_t inner = 0;
    for (size_t parent = 0; parent + 1 < used; parent++) {
        uint64_t weight = 0;
        for (int child = 0; child < 2; child++) {
            if (leaf < used && (inner == parent || leaves[leaf] >> COUNT_SHIFT <= nodes[inner])) {
                weight += leaves[leaf++] >> COUNT_SHIFT;
            } else {
                weight += nodes[inner];
                nodes[inner++] = parent;
            }
        }
        nodes[parent] = weight;
    }
}

/* From the root down, each inner node turns one leaf into two that are a level deeper. One that
 * would pass the limit splits the deepest leaf that still can be split. */
static void count_depths(uint64_t *nodes, size_t used, unsigned max_length, uint32_t *at_depth)
{
    nodes[used - 2] = 0;
    at_depth[1] = 2;
    for (size_t node = used - 2; node-- > 0;) {
        nodes[node] = nodes[nodes[node]] + 1;
        size_t depth = nodes[node] < max_length ? (size_t)nodes[node] : max_length - 1;
        while (at_depth[depth] == 0)
            depth--;
        at_depth[depth]--;
        at_depth[depth + 1] += 2;
    }
}

void huffman_lengths(const uint32_t *counts, size_t symbols, unsigned max_length, uint8_t *lengths,
                     uint64_t *scratch)
{
    size_t used = 0;
    uint32_t count_bits = 0;
    for (size_t symbol = 0; symbol < symbols; symbol++) {
        scratch[used] = (uint64_t)counts[symbol] << COUNT_SHIFT | symbol;
        used += counts[symbol] != 0;
        count_bits |= counts[symbol];
    }
    memset(lengths, 0, symbols);
    if (used == 1)
        lengths[(uint32_t)scratch[0]] = 1;
    if (used < 2)
        return;

    const uint64_t *leaves = sort_by_count(scratch, scratch + used, used, count_bits);
    uint64_t *nodes = leaves == scratch ? scratch + used : scratch;
    uint32_t at_depth[HUFFMAN_MAX_LENGTH + 1] = {0};
    build_tree(leaves, used, nodes);
    count_depths(nodes, used, max_length, at_depth);
    for (unsigned length = max_length; length > 0; length--) {
        for (uint32_t i = 0; i < at_depth[length]; i++)
            lengths[(uint32_t)*leaves++] = (uint8_t)length;
    }
}

/* Unused symbols tend to come in long runs, which are passed a group at a time. */
static ALWAYS_INLINE size_t next_used_group(const uint8_t *lengths, size_t symbol, size_t symbols)
{
    while (symbols - symbol >= GROUP && load_le64(lengths + symbol) == 0)
        symbol += GROUP;
    return symbol;
}

static ALWAYS_INLINE void assign_codes(const uint8_t *lengths, size_t symbols, bool reversed,
                                       uint32_t *codes)
{
    uint32_t next[HUFFMAN_MAX_LENGTH + 1] = {0};
    for (size_t symbol = 0; (symbol = next_used_group(lengths, symbol, symbols)) < symbols;) {
        for (const size_t end = symbols - symbol < GROUP ? symbols : symbol + GROUP; symbol < end;
             symbol++)
            next[lengths[symbol]]++;
    }
    uint32_t first = 0;
    for (unsigned length = 1; length <= HUFFMAN_MAX_LENGTH; length++) {
        const uint32_t count = next[length];
        next[length] = first;
        first = (first + count) << 1;
    }
    memset(codes, 0, symbols * sizeof *codes);
    for (size_t symbol = 0; (symbol = next_used_group(lengths, symbol, symbols)) < symbols;) {
        for (const size_t end = symbols - symbol < GROUP ? symbols : symbol + GROUP; symbol < end;
             symbol++) {
            const unsigned length = lengths[symbol];
            const uint32_t code = next[length]++;
            codes[symbol] = reversed ? huffman_reverse(code, length) : code & ((1U << length) - 1);
        }
    }
}

void huffman_codes_msb(const uint8_t *lengths, size_t symbols, uint32_t *codes)
{
    assign_codes(lengths, symbols, false, codes);
}

void huffman_codes_lsb(const uint8_t *lengths, size_t symbols, uint32_t *codes)
{
    assign_codes(lengths, symbols, true, codes);
}
