/* The sequence that Re-Pair works on, and an index of the pairs in it by frequency.
 *
 * Every occurrence of a pair comes into being at once: at the start, or in the round that makes the
 * newer of its two symbols. After that a pair only loses occurrences. So its positions are a plain
 * sorted array that is written once and never edited, and can be read with prefetching where the
 * classic linked lists miss the cache at every step. A position is still good if its cell still
 * names the pair. The cell is also how a neighbour's count is found, so there is no hash table.
 *
 * The queue is lazy in the same way: a pair waits in the bucket of a count that it once had, and
 * moves down only when that bucket's turn comes. Counts from about the square root of the size up
 * share one bucket, which is searched. It has few pairs and few rounds, so time stays linear. */
#ifndef PLEAT_REPAIR_PAIR_INDEX_H
#define PLEAT_REPAIR_PAIR_INDEX_H

#include "plugins/repair/arena.h"

#include <stdbool.h>

/* A cell is one position of the sequence: a tag in the top two bits, and a value. */
#define CELL_PAIR 0x00000000U    /* the number of the pair that starts here */
#define CELL_LONE 0x40000000U    /* a symbol that starts no pair worth counting */
#define CELL_PENDING 0x80000000U /* within a round: the number of a new pair's tally */
#define CELL_HOLE 0xC0000000U    /* nothing; both ends of a gap hold its width */
#define CELL_VALUE 0x3FFFFFFFU

/* The symbol in the cells before and after the sequence. */
#define BOUNDARY CELL_VALUE
#define NO_PAIR UINT32_MAX

typedef struct pair {
    uint32_t left : 31;  /* its first symbol */
    uint32_t is_run : 1; /* the second is the same */
    uint32_t count;      /* occurrences that do not overlap: a run of n symbols has n / 2 */
    uint32_t start;      /* its positions end where those of the next pair start */
    uint32_t link;       /* the next pair in its bucket */
} pair;

typedef struct pair_index {
    uint32_t *cells; /* the sequence is cells 1 to width */
    uint32_t width;
    pair *pairs; /* pairs[pair_count].start is the first free position slot */
    uint32_t pair_count;
    uint32_t pair_limit; /* rebuild on passing this; one round's new pairs fit beyond it */
    uint32_t *positions;
    uint32_t position_limit;
    uint32_t *buckets;
    uint32_t shared_bucket;
    uint32_t top_bucket;  /* all above it are empty */
    uint32_t *byte_pairs; /* only for the start: a pair's number by its two bytes */
} pair_index;

static inline uint32_t cell_before(const uint32_t *cells, uint32_t at)
{
    const uint32_t cell = cells[at - 1];
    return at - 1 - (cell >= CELL_HOLE ? cell & CELL_VALUE : 0);
}

static inline uint32_t cell_after(const uint32_t *cells, uint32_t at)
{
    const uint32_t cell = cells[at + 1];
    return at + 1 + (cell >= CELL_HOLE ? cell & CELL_VALUE : 0);
}

static inline uint32_t cell_symbol(const pair_index *index, uint32_t cell)
{
    return cell < CELL_LONE ? index->pairs[cell].left : cell & CELL_VALUE;
}

static inline void pair_index_enqueue(pair_index *index, uint32_t number)
{
    pair *const entry = &index->pairs[number];
    const uint32_t bucket =
        entry->count < index->shared_bucket ? entry->count : index->shared_bucket;
    entry->link = index->buckets[bucket];
    index->buckets[bucket] = number;
}

/* The most kinds of new pair that one round can make. */
uint32_t pair_index_round_limit(size_t raw_size);

/* Takes the memory for all but the cells, which outlive the index. */
pair_index pair_index_lay_out(size_t raw_size, uint32_t *cells, arena *memory);

void pair_index_fill(pair_index *index, const uint8_t *raw, size_t raw_size);

/* Takes a most frequent pair off the queue, or returns NO_PAIR if none occurs twice. */
uint32_t pair_index_pop(pair_index *index);

/* Closes the gaps, drops the pairs that no longer repeat, and lists the others' positions anew. */
void pair_index_rebuild(pair_index *index);

#endif
