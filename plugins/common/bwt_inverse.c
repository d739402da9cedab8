/* Undoes the transform by walking many chains at once.
 *
 * The k-th row that ends in some byte, turned right by one, is the k-th row that begins with it.
 * Following that link from the origin spells the block backwards, but each step waits for a cache
 * miss. So one row in every group is made a landmark, and the walk falls into legs from one
 * landmark to the next. Nobody knows yet where a leg belongs, but LANES of them can be walked side
 * by side, with their misses overlapping, each into the tape of its lane. A last pass starts at
 * the origin and copies leg after leg into place. Where a leg is missing or unfinished, it walks.
 *
 * The links are a permutation whatever the column holds, so legs never overlap and no input needs
 * checking. If they form several cycles, as a periodic block's do, the origin's is repeated. */
#include "plugins/common/bwt.h"
#include "plugins/common/compiler.h"

#include <string.h>

enum {
    BYTE_VALUES = 256,
    LANES = 64,
    GROUP_BITS = 9,
    /* A link holds its row's byte, the LANDMARK bit, and how often the byte came before in its
     * section of the column. */
    LANDMARK = 1 << 8,
    RANK_SHIFT = 9,
    SECTION_BITS = 20,
    /* So many sections are linked side by side. In one, each count in a run waits for the last. */
    ABREAST = 4,
    /* Keeps the tapes from sharing cache sets, whatever the size. */
    TAPE_ALIGNMENT = 128,
    TAPE_SKEW = 64,
};

typedef struct leg {
    uint32_t tape_end; /* the leg's bytes lie just before this offset in the tapes */
    uint32_t length;   /* 0 if it was not walked */
    uint32_t next_row;
} leg;

typedef struct walk {
    uint32_t *links;
    uint32_t *first_rows; /* for each section and byte: where its first occurrence leads */
    leg *legs;
    uint8_t *tapes;
    uint32_t size;
    uint32_t origin;
} walk;

static size_t sections(size_t size)
{
    return (size >> SECTION_BITS) + 1;
}

static size_t groups(size_t size)
{
    return size >> GROUP_BITS;
}

static size_t tape_size(size_t size)
{
    return (size / LANES / TAPE_ALIGNMENT + 1) * TAPE_ALIGNMENT + TAPE_SKEW;
}

size_t bwt_inverse_workspace(size_t size)
{
    return (size + sections(size) * BYTE_VALUES) * sizeof(uint32_t) + groups(size) * sizeof(leg) +
           LANES * tape_size(size);
}

/* Links the first `rows` rows of `count` sections, and leaves their counts in first_rows. */
static ALWAYS_INLINE void link_sections(walk self, const uint8_t *last, size_t section,
                                        size_t count, size_t rows)
{
    uint32_t *const links = self.links + (section << SECTION_BITS);
    uint32_t counts[ABREAST][BYTE_VALUES] = {0};
    last += section << SECTION_BITS;
    for (size_t row = 0; row < rows; row++) {
#pragma GCC unroll 4
        for (size_t i = 0; i < count; i++) {
            const uint8_t byte = last[(i << SECTION_BITS) + row];
            links[(i << SECTION_BITS) + row] = counts[i][byte]++ << RANK_SHIFT | byte;
        }
    }
    memcpy(self.first_rows + section * BYTE_VALUES, counts, count * sizeof counts[0]);
}

static void link_rows(walk self, const uint8_t *last)
{
    const size_t whole = sections(self.size) - 1;
    size_t linked = 0;
    for (; linked + ABREAST <= whole; linked += ABREAST)
        link_sections(self, last, linked, ABREAST, 1 << SECTION_BITS);
    for (; linked < whole; linked++)
        link_sections(self, last, linked, 1, 1 << SECTION_BITS);
    link_sections(self, last, whole, 1, self.size % (1 << SECTION_BITS));
    uint32_t row = 0;
    for (size_t byte = 0; byte < BYTE_VALUES; byte++) {
        for (size_t section = 0; section < sections(self.size); section++) {
            uint32_t *const first_row = &self.first_rows[section * BYTE_VALUES + byte];
            const uint32_t count = *first_row;
            *first_row = row;
            row += count;
        }
    }
}

static ALWAYS_INLINE uint32_t follow(walk self, uint32_t row, uint32_t link)
{
    return self.first_rows[(row >> SECTION_BITS) * BYTE_VALUES + (uint8_t)link] +
           (link >> RANK_SHIFT);
}

/* Landmarks are scattered, since a walk through repetitive data could miss evenly spaced ones. */
static uint32_t landmark_of(uint32_t group)
{
    const uint32_t golden_ratio = 0x9E3779B1U;
    return group << GROUP_BITS | group * group * golden_ratio >> (32 - GROUP_BITS);
}

typedef struct lane_set {
    uint32_t rows[LANES];
    leg *legs[LANES];
    uint32_t next_group;
} lane_set;

static ALWAYS_INLINE uint32_t begin_leg(walk self, lane_set *lanes, size_t lane, size_t tape_end)
{
    lanes->legs[lane] = &self.legs[lanes->next_group];
    lanes->legs[lane]->tape_end = (uint32_t)tape_end;
    return landmark_of(lanes->next_group++);
}

static ALWAYS_INLINE void end_leg(leg *ended, size_t tape_start, uint32_t next_row)
{
    ended->length = ended->tape_end - (uint32_t)tape_start;
    ended->next_row = next_row;
}

/* Walks legs for as long as every lane is sure to find another. */
static void walk_legs(walk self)
{
    const size_t pitch = tape_size(self.size);
    lane_set lanes = {.next_group = 0};
    for (uint32_t group = 0; group < groups(self.size); group++) {
        self.links[landmark_of(group)] |= LANDMARK;
        self.legs[group].length = 0;
    }
    for (size_t lane = 0; lane < LANES; lane++)
        lanes.rows[lane] = begin_leg(self, &lanes, lane, (lane + 1) * pitch);
    size_t left = pitch;
    while (lanes.next_group + LANES <= groups(self.size)) {
        size_t at = --left;
        for (size_t lane = 0; lane < LANES; lane++, at += pitch) {
            uint32_t row = lanes.rows[lane];
            uint32_t link = self.links[row];
            /* A leg that has only just begun stands on its own landmark. */
            if (UNLIKELY(link & LANDMARK) && lanes.legs[lane]->tape_end != at + 1) {
                end_leg(lanes.legs[lane], at + 1, row);
                row = begin_leg(self, &lanes, lane, at + 1);
                link = self.links[row];
            }
            self.tapes[at] = (uint8_t)link;
            row = follow(self, row, link);
            __builtin_prefetch(self.links + row);
            lanes.rows[lane] = row;
        }
    }
    for (size_t lane = 0; lane < LANES; lane++)
        end_leg(lanes.legs[lane], lane * pitch + left, lanes.rows[lane]);
}

static void assemble(walk self, uint8_t *block)
{
    uint32_t row = self.origin;
    for (size_t left = self.size; left > 0;) {
        const uint32_t link = self.links[row];
        if ((link & LANDMARK) != 0 && self.legs[row >> GROUP_BITS].length != 0) {
            const leg *const walked = &self.legs[row >> GROUP_BITS];
            const size_t length = walked->length < left ? walked->length : left;
            row = walked->next_row;
            __builtin_prefetch(self.links + row);
            left -= length;
            memcpy(block + left, self.tapes + walked->tape_end - length, length);
        } else {
            block[--left] = (uint8_t)link;
            row = follow(self, row, link);
        }
    }
}

void bwt_inverse(bwt_column column, uint8_t *block, void *workspace)
{
    walk self = {.links = workspace, .size = column.size, .origin = column.origin};
    self.first_rows = self.links + self.size;
    self.legs = (leg *)(self.first_rows + sections(self.size) * BYTE_VALUES);
    self.tapes = (uint8_t *)(self.legs + groups(self.size));
    link_rows(self, column.last);
    if (groups(self.size) >= 2 * LANES)
        walk_legs(self);
    assemble(self, block);
}
