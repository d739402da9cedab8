/* The parsers work on a copy of 64 KiB of the input, the view. It has margins, so wide loads need
 * no bounds check, and a position in it fits 16 bits, so the tables stay in the cache. When the
 * parser comes to its end, the view slides on and every position in the tables is lowered to suit.
 *
 * There is no mark for an empty chain. It leads to position 0, which is like any candidate: either
 * the bytes there agree, or they don't, or it is too far back.
 *
 * The tables are only as large as the input needs, because they must be cleared for every file. */
#include "plugins/deflate/chains.h"

enum {
    MIN_HASH_BITS = 8,
    HEADS_PER_BYTE = 2,
    STRETCH_SIZE = 4096,
    ROW = 32, /* the view slides by whole rows of positions */
    /* A parser may come back to a match that began before its stretch. */
    KEPT = WINDOW_SIZE + MAX_MATCH + 1
};

void chains_start(chains *finder, const uint8_t *raw, size_t raw_size, const chain_shape *shapes,
                  bool tuned)
{
    finder->raw = raw;
    finder->raw_size = raw_size;
    finder->origin = 0;
    finder->reach = 0;
    finder->tuned = tuned;
    finder->hash_bits = MIN_HASH_BITS;
    while (finder->hash_bits < MAX_HASH_BITS &&
           (size_t)1 << finder->hash_bits < HEADS_PER_BYTE * raw_size)
        finder->hash_bits++;
    memset(finder->bytes, 0, VIEW_MARGIN);
    for (unsigned i = 0; i < CHAINS; i++) {
        finder->shapes[i] = shapes[i];
        finder->lists[i].links[0] = 0;
        if (shapes[i].depth != 0)
            memset(finder->lists[i].heads, 0, sizeof(uint16_t) << finder->hash_bits);
    }
}

static ALWAYS_INLINE void lower_row(uint16_t *row, uint16_t shift)
{
#pragma GCC unroll 2
    for (size_t i = 0; i < ROW; i++)
        row[i] = (uint16_t)((row[i] > shift ? row[i] : shift) - shift);
}

static ALWAYS_INLINE void slide(chains *finder, size_t shift)
{
    const uint16_t drop = shift < VIEW_SIZE ? (uint16_t)shift : UINT16_MAX;
    const size_t heads = (size_t)1 << finder->hash_bits;
    for (unsigned i = 0; i < CHAINS && finder->shapes[i].depth != 0; i++) {
        chain *list = &finder->lists[i];
        for (size_t at = 0; at < heads; at += ROW)
            lower_row(list->heads + at, drop);
        if (finder->shapes[i].depth == 1 || shift >= VIEW_SIZE)
            continue;
        memmove(list->links, list->links + shift, (VIEW_SIZE - shift) * sizeof *list->links);
        for (size_t at = 0; at < VIEW_SIZE - shift; at += ROW)
            lower_row(list->links + at, drop);
        list->links[0] = 0;
    }
    finder->origin += shift;
}

TARGET_TUNED static void slide_tuned(chains *finder, size_t shift)
{
    slide(finder, shift);
}

static void fill_view(chains *finder)
{
    const size_t left = finder->raw_size - finder->origin;
    const size_t size = left < VIEW_SIZE + VIEW_MARGIN ? left : VIEW_SIZE + VIEW_MARGIN;
    const size_t room = VIEW_SIZE + VIEW_MARGIN - size;
    memcpy(finder->bytes + VIEW_MARGIN, finder->raw + finder->origin, size);
    memset(finder->bytes + VIEW_MARGIN + size, 0, room < VIEW_MARGIN ? room : VIEW_MARGIN);
    finder->reach =
        finder->origin + (size < VIEW_SIZE - VIEW_MARGIN ? size : VIEW_SIZE - VIEW_MARGIN);
}

stretch chains_next_stretch(chains *finder, size_t start, size_t segment_end)
{
    const size_t end = segment_end - start <= MAX_STRETCH ? segment_end : start + STRETCH_SIZE;
    if (end > finder->reach) {
        if (start - finder->origin > KEPT)
            (finder->tuned ? slide_tuned : slide)(finder,
                                                  (start - finder->origin - KEPT) / ROW * ROW);
        fill_view(finder);
    }
    return (stretch){start - finder->origin, end - finder->origin, end == segment_end};
}
