/* Prefix doubling, after Larsson and Sadakane.
 *
 * Rotations that are equal so far form a GROUP of rows, and the first row is the rank of each. If
 * all are sorted by `depth` symbols, then sorting a group by the ranks of the positions `depth`
 * further on sorts it by twice as many. Only rows that are still TIED with another cost anything,
 * whereas induced sorting visits every row several times. But a repeat stays tied for as many
 * passes as its length has bits, so this gives up where the ties do not dwindle. */
#include "plugins/common/prefix_doubling.h"

#include <string.h>

enum { AHEAD = 24, DIGIT_BITS = 8, DIGITS = 1 << DIGIT_BITS, LONGEST_INSERTION = 40 };

typedef struct keyed_position {
    uint32_t key;
    uint32_t position;
} keyed_position;

static void sort_by_insertion(keyed_position *items, size_t count)
{
    for (size_t sorted = 1; sorted < count; sorted++) {
        const keyed_position item = items[sorted];
        size_t at = sorted;
        for (; at > 0 && items[at - 1].key > item.key; at--)
            items[at] = items[at - 1];
        items[at] = item;
    }
}

/* There is room for as many items again after them. Returns where the sorted ones are. */
static keyed_position *sort_by_digits(keyed_position *items, size_t count, uint32_t key_limit)
{
    keyed_position *other = items + count;
    for (unsigned shift = 0; (uint64_t)key_limit >> shift != 0; shift += DIGIT_BITS) {
        uint32_t starts[DIGITS] = {0};
        for (size_t i = 0; i < count; i++)
            starts[(items[i].key >> shift) % DIGITS]++;
        uint32_t start = 0;
        for (size_t digit = 0; digit < DIGITS; digit++) {
            start += starts[digit];
            starts[digit] = start - starts[digit];
        }
        for (size_t i = 0; i < count; i++)
            other[starts[(items[i].key >> shift) % DIGITS]++] = items[i];
        keyed_position *const sorted = other;
        other = items;
        items = sorted;
    }
    return items;
}

/* Fills in the ranks and the bitmap, and returns the number of tied rows. */
static size_t find_ties(doubling self)
{
    size_t ties = 0;
    uint32_t rank = 0;
    memset(self.tied, 0, bitmap_words(self.size) * sizeof *self.tied);
    for (uint32_t row = 0; row < self.size; row++) {
        if (row + AHEAD < self.size)
            __builtin_prefetch(self.ranks + (self.order[row + AHEAD] & ~STARTS_GROUP), 1);
        const uint32_t entry = self.order[row];
        const uint32_t next = row + 1 < self.size ? self.order[row + 1] : STARTS_GROUP;
        const uint64_t is_tied = (entry & next) < STARTS_GROUP;
        rank += (row - rank) & -(entry / STARTS_GROUP);
        self.ranks[entry & ~STARTS_GROUP] = rank;
        self.tied[row / WORD_BITS] |= is_tied << row % WORD_BITS;
        ties += is_tied;
    }
    return ties;
}

/* Writes a sorted group back from `first` on, as new groups. Returns how many rows stay tied. */
static size_t split_group(doubling self, uint32_t first, const keyed_position *items, size_t count)
{
    size_t ties = 0;
    uint32_t rank = first;
    uint32_t begins = 1;
    for (size_t i = 0; i < count; i++) {
        const uint32_t row = first + (uint32_t)i;
        const uint32_t ends = (i + 1 == count) | (items[i + (i + 1 < count)].key != items[i].key);
        rank += (row - rank) & -begins;
        self.order[row] = items[i].position | begins * STARTS_GROUP;
        self.ranks[items[i].position] = rank;
        self.tied[row / WORD_BITS] ^= (uint64_t)(begins & ends) << row % WORD_BITS;
        ties += 1 - (begins & ends);
        begins = ends;
    }
    return ties;
}

static ALWAYS_INLINE const uint32_t *rank_after(doubling self, uint32_t entry, uint32_t depth)
{
    const uint32_t position = (entry & ~STARTS_GROUP) + depth;
    return self.ranks + (position < self.size ? position : position - self.size);
}

/* Sorts every group once. Returns how many rows are still tied, or SIZE_MAX if a group is too large
 * for the spare room. */
static size_t refine_groups(doubling self, size_t ties, uint32_t depth)
{
    keyed_position *const items = (keyed_position *)self.spare;
    const size_t capacity = self.size / 2 * sizeof *self.spare / (2 * sizeof *items);
    bit_cursor ahead = bit_cursor_at(self.tied, 0);
    size_t fetched = 0;
    size_t still_tied = 0;
    uint32_t row = 0;
    for (size_t done = 0; done < ties;) {
        bit_cursor cursor = bit_cursor_at(self.tied, row);
        const uint32_t first = row = bit_cursor_next(&cursor);
        size_t count = 0;
        do {
            for (; fetched < ties && fetched < done + count + AHEAD; fetched++)
                __builtin_prefetch(rank_after(self, self.order[bit_cursor_next(&ahead)], depth));
            if (count == capacity)
                return SIZE_MAX;
            const uint32_t entry = self.order[row++];
            items[count++] =
                (keyed_position){*rank_after(self, entry, depth), entry & ~STARTS_GROUP};
        } while (row < self.size && self.order[row] < STARTS_GROUP);
        const keyed_position *sorted = items;
        if (count <= LONGEST_INSERTION)
            sort_by_insertion(items, count);
        else
            sorted = sort_by_digits(items, count, self.size);
        still_tied += split_group(self, first, sorted, count);
        done += count;
    }
    return still_tied;
}

/* A pass has to settle a quarter of the ties, unless they are so few that all passes together cost
 * little. That bounds the work by a multiple of the size, and ends it on a periodic ring. */
bool sort_by_doubling(doubling self)
{
    size_t ties = find_ties(self);
    for (uint32_t depth = 1; ties > 0; depth *= 2) {
        const size_t still_tied = refine_groups(self, ties, depth);
        if (still_tied > ties - ties / 4 && still_tied > self.size / 8)
            return false;
        ties = still_tied;
    }
    return true;
}
