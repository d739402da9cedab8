/* Undoes the transform by walking many chains at once.
 *
 * The k-th row that ends in some byte, turned right by one, is the k-th row that begins with it.
 * Following that link from the origin spells the block backwards, but each step waits for a cache
 * miss. So one row in every group is made a landmark, and the walk falls into legs from one
 * landmark to the next. Nobody knows yet where a leg belongs, but many of them can be walked side
 * by side, with their misses overlapping, each into the tape of its lane. A last pass starts at
 * the origin and copies leg after leg into place. Where there is no leg, it walks.
 *
 * The links are a permutation whatever the column holds, so legs never overlap and no input needs
 * checking. If they form several cycles, as a periodic block's do, the origin's is repeated. */
#include "plugins/common/bwt.h"
#include "plugins/common/compiler.h"

#include <string.h>

enum {
    BYTE_VALUES = 256,
    /* A lane's miss has to be over by its next turn. */
    MOST_LANES = 192,
    LEAST_LEGS_IN_LANE = 16,
    GROUP_BITS = 9,
    /* A link holds its row's byte, the LANDMARK bit, and how often the byte came before in its
     * section of the column. */
    LANDMARK = 1 << 8,
    RANK_SHIFT = 9,
    LEAST_SECTION_BITS = 12,
    MOST_SECTION_BITS = 32 - RANK_SHIFT,
    /* A column has fewer sections than this, where their size allows. */
    SECTIONS = 16,
    /* So many sections are linked side by side. In one, each count in a run waits for the last. */
    ABREAST = 4,
    /* Room for a lane's last leg, which goes on while other lanes have no more work. */
    TAPE_SLACK = 2 << GROUP_BITS,
    /* Keeps the tapes from sharing cache sets, whatever the size. */
    TAPE_ALIGNMENT = 128,
    TAPE_SKEW = 64,
};

typedef struct leg {
    uint32_t tape_end; /* the leg's bytes lie just before this offset in the tapes */
    uint32_t length;
    uint32_t next_row;
} leg;

typedef struct walk {
    uint32_t *links;
    uint32_t *first_rows; /* for each section and byte: where its first occurrence leads */
    leg *legs;
    uint8_t *tapes;
    uint32_t size;
    uint32_t origin;
    unsigned section_bits;
} walk;

static unsigned section_bits(size_t size)
{
    unsigned bits = LEAST_SECTION_BITS;
    while (bits < MOST_SECTION_BITS && size >> bits >= SECTIONS)
        bits++;
    return bits;
}

/* A bound that grows with the size, as the workspace must. */
static size_t most_sections(size_t size)
{
    return SECTIONS + (size >> MOST_SECTION_BITS);
}

static size_t count_lanes(size_t size)
{
    const size_t lanes = (size >> GROUP_BITS) / LEAST_LEGS_IN_LANE;
    return lanes < MOST_LANES ? lanes : MOST_LANES;
}

/* One for each whole group of rows, if there is a lane to walk it. */
static size_t count_legs(size_t size)
{
    return count_lanes(size) > 0 ? size >> GROUP_BITS : 0;
}

size_t bwt_inverse_workspace(size_t size)
{
    return (size + most_sections(size) * BYTE_VALUES) * sizeof(uint32_t) +
           count_legs(size) * sizeof(leg) + size +
           count_lanes(size) * (TAPE_ALIGNMENT + TAPE_SLACK + TAPE_SKEW);
}

/* Links the first `rows` rows of `count` sections, and leaves their counts in first_rows. */
static ALWAYS_INLINE void link_sections(walk self, const uint8_t *last, size_t section,
                                        size_t count, size_t rows)
{
    uint32_t *const links = self.links + (section << self.section_bits);
    uint32_t counts[ABREAST][BYTE_VALUES] = {0};
    last += section << self.section_bits;
    for (size_t row = 0; row < rows; row++) {
#pragma GCC unroll 4
        for (size_t i = 0; i < count; i++) {
            const uint8_t byte = last[(i << self.section_bits) + row];
            links[(i << self.section_bits) + row] = counts[i][byte]++ << RANK_SHIFT | byte;
        }
    }
    memcpy(self.first_rows + section * BYTE_VALUES, counts, count * sizeof counts[0]);
}

static void link_rows(walk self, const uint8_t *last)
{
    const size_t section_size = (size_t)1 << self.section_bits;
    const size_t whole = self.size / section_size;
    size_t linked = 0;
    for (; linked + ABREAST <= whole; linked += ABREAST)
        link_sections(self, last, linked, ABREAST, section_size);
    for (; linked < whole; linked++)
        link_sections(self, last, linked, 1, section_size);
    link_sections(self, last, whole, 1, self.size % section_size);
    uint32_t row = 0;
    for (size_t byte = 0; byte < BYTE_VALUES; byte++) {
        for (size_t section = 0; section <= whole; section++) {
            uint32_t *const first_row = &self.first_rows[section * BYTE_VALUES + byte];
            const uint32_t count = *first_row;
            *first_row = row;
            row += count;
        }
    }
}

static ALWAYS_INLINE uint32_t follow(walk self, uint32_t row, uint32_t link)
{
    return self.first_rows[(row >> self.section_bits) * BYTE_VALUES + (uint8_t)link] +
           (link >> RANK_SHIFT);
}

/* Landmarks are scattered, since a walk through repetitive data could miss evenly spaced ones. */
static uint32_t landmark_of(uint32_t group)
{
    const uint32_t golden_ratio = 0x9E3779B1U;
    return group << GROUP_BITS | group * group * golden_ratio >> (32 - GROUP_BITS);
}

typedef struct lane {
    uint32_t row;
    uint32_t tape; /* the offset of its tape */
    leg *walked;
} lane;

/* Takes a step, and writes its byte to the lane's tape, of which `left` bytes are free. */
static ALWAYS_INLINE void advance(walk self, lane *walker, uint32_t link, size_t left)
{
    walker->row = follow(self, walker->row, link);
    __builtin_prefetch(self.links + walker->row);
    (self.tapes + left - 1)[walker->tape] = (uint8_t)link;
}

static ALWAYS_INLINE void begin_leg(walk self, lane *walker, uint32_t group, size_t left)
{
    walker->walked = &self.legs[group];
    walker->walked->tape_end = walker->tape + (uint32_t)left;
    walker->row = landmark_of(group);
    __builtin_prefetch(self.links + landmark_of(group + 1));
    advance(self, walker, self.links[walker->row], left);
}

static ALWAYS_INLINE void end_leg(const lane *walker, size_t left)
{
    walker->walked->length = walker->walked->tape_end - (walker->tape + (uint32_t)left);
    walker->walked->next_row = walker->row;
}

/* Walks until every leg has ended or the tapes are full. No row is visited twice, so every leg has
 * begun before the slack is used. */
static void walk_legs(walk self)
{
    const size_t lane_count = count_lanes(self.size);
    const size_t leg_count = count_legs(self.size);
    for (uint32_t group = 0; group < leg_count; group++)
        self.links[landmark_of(group)] |= LANDMARK;
    lane lanes[MOST_LANES];
    lane *busy_end = lanes + lane_count;
    const size_t share = (self.size / lane_count / TAPE_ALIGNMENT + 1) * TAPE_ALIGNMENT;
    size_t left = share + TAPE_SLACK + TAPE_SKEW;
    uint32_t begun = 0;
    for (; begun < lane_count; begun++) {
        lanes[begun].tape = (uint32_t)(begun * left);
        begin_leg(self, &lanes[begun], begun, left);
    }
    while (--left > 0 && busy_end > lanes) {
        for (lane *walker = busy_end; walker > lanes;) {
            const uint32_t link = self.links[(--walker)->row];
            if (LIKELY((link & LANDMARK) == 0)) {
                advance(self, walker, link, left);
                continue;
            }
            end_leg(walker, left);
            if (begun < leg_count)
                begin_leg(self, walker, begun++, left);
            else
                *walker = *--busy_end;
        }
    }
    for (const lane *walker = lanes; walker < busy_end; walker++)
        end_leg(walker, 0);
}

static void assemble(walk self, uint8_t *block)
{
    const size_t leg_count = count_legs(self.size);
    uint32_t row = self.origin;
    for (size_t left = self.size; left > 0;) {
        const uint32_t group = row >> GROUP_BITS;
        if (row == landmark_of(group) && group < leg_count) {
            const leg *const walked = &self.legs[group];
            const size_t length = walked->length < left ? walked->length : left;
            row = walked->next_row;
            left -= length;
            memcpy(block + left, self.tapes + walked->tape_end - length, length);
        } else {
            const uint32_t link = self.links[row];
            block[--left] = (uint8_t)link;
            row = follow(self, row, link);
        }
    }
}

void bwt_inverse(bwt_column column, uint8_t *block, void *workspace)
{
    walk self = {.links = workspace, .size = column.size, .origin = column.origin};
    self.section_bits = section_bits(self.size);
    self.first_rows = self.links + self.size;
    self.legs = (leg *)(self.first_rows + most_sections(self.size) * BYTE_VALUES);
    self.tapes = (uint8_t *)(self.legs + count_legs(self.size));
    link_rows(self, column.last);
    if (count_legs(self.size) > 0)
        walk_legs(self);
    assemble(self, block);
}
