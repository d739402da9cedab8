/* Undoes the transform by walking many chains at once.
 *
 * The k-th row that ends in some byte, turned right by one, is the k-th row that begins with it.
 * Following that link (the LF mapping) from the origin spells the block backwards, but each step
 * waits for a cache miss. So one row in every group is made a landmark, and the walk falls into
 * legs from one landmark to the next. Nobody knows yet where a leg belongs, but LANES of them can
 * be walked side by side, with their misses overlapping, each into the tape of its lane. A last
 * pass starts at the origin and copies leg after leg into place. Where a leg is unfinished, it
 * walks.
 *
 * Once the links outgrow the cache, the memory's bandwidth sets the pace. Each link then spans two
 * steps, which halves the misses. Such a walk can jump over a landmark, so the row that follows a
 * landmark stops it too.
 *
 * The steps are a permutation whatever the column holds, so legs never overlap and no input needs
 * checking. If they form several cycles, as a periodic block's do, the origin's is repeated. */
#include "plugins/common/bwt.h"
#include "plugins/common/compiler.h"

#include <string.h>

/* The number of steps that a link spans. Its lowest byte is the last byte of its row. Above that,
 * a single link says how often the byte came before in its section of the column, and a double
 * link has the row that it leads to. */
typedef enum link_span { SINGLE = 1, DOUBLE = 2 } link_span;

enum {
    BYTE_VALUES = 256,
    BYTE_BITS = 8,
    /* Keeps the same byte's entries in several tables from sharing a cache set. */
    SKEWED_BYTE_VALUES = BYTE_VALUES + 16,
    CACHE_LINE = 64,
    LANES = 64,
    GROUP_BITS = 9,
    GROUP_SIZE = 1 << GROUP_BITS,
    SECTION_BITS = 20,
    /* So many stretches are counted side by side. In one, each count in a run waits for the last.
     */
    ABREAST = 4,
    /* The sizes for which links are double. */
    LEAST_FOR_DOUBLE = 6 << 20,
    MOST_FOR_DOUBLE = 1 << (32 - BYTE_BITS),
    /* The first byte is noted for one row in 2^SAMPLE_BITS. */
    SAMPLE_BITS = 12,
    /* Room for a lane's last leg, which goes on while other lanes have no more work. */
    TAPE_SLACK = 3 * GROUP_SIZE,
    /* Keeps the tapes from sharing cache sets, whatever the size. */
    TAPE_ALIGNMENT = 128,
    TAPE_SKEW = 64,
};

/* The links of a leg's landmark, and of the row after it if links are double, are replaced by a
 * STOP: the complement of the leg's number. */
typedef struct leg {
    uint32_t landmark;
    uint32_t after_landmark;
    uint32_t tape_end; /* the leg's bytes lie just before this offset in the tapes */
    uint32_t length;
    union {
        uint32_t first_link; /* until the leg is walked: the link that its stop replaced */
        uint32_t next_row;
    };
} leg;

/* Finds the first byte of a row, which is the second byte that a double link to it spells. */
typedef struct first_column {
    uint32_t ends[BYTE_VALUES];
    uint8_t samples[MOST_FOR_DOUBLE >> SAMPLE_BITS];
} first_column;

typedef struct walk {
    uint32_t *links;
    uint32_t *first_rows; /* single links: where each byte's first in each section leads */
    first_column *first;  /* double links only */
    leg *legs;
    uint8_t *tapes;
    uint32_t size;
    uint32_t origin;
    uint32_t leg_count;
} walk;

static size_t sections(size_t size)
{
    return (size >> SECTION_BITS) + 1;
}

/* One for each group of rows, but none in a block too small to fill the lanes. */
static size_t count_legs(size_t size)
{
    return size < LANES * GROUP_SIZE ? 0 : (size + GROUP_SIZE - 1) / GROUP_SIZE;
}

/* A leg takes at most a byte more than its length, so all legs begin before the slack is used. */
static size_t tape_size(size_t size)
{
    if (count_legs(size) == 0)
        return 0;
    const size_t share = (size + count_legs(size)) / LANES;
    return (share / TAPE_ALIGNMENT + 1) * TAPE_ALIGNMENT + TAPE_SLACK + TAPE_SKEW;
}

size_t bwt_inverse_workspace(size_t size)
{
    return (size + sections(size) * BYTE_VALUES) * sizeof(uint32_t) +
           count_legs(size) * sizeof(leg) + LANES * tape_size(size);
}

/* Landmarks are scattered, since a walk through repetitive data could miss evenly spaced ones. */
static void choose_landmarks(walk self)
{
    const uint32_t golden_ratio = 0x9E3779B1U;
    for (uint32_t group = 0; group < self.leg_count; group++) {
        uint32_t row = group << GROUP_BITS | group * group * golden_ratio >> (32 - GROUP_BITS);
        if (group == self.origin >> GROUP_BITS)
            row = self.origin;
        self.legs[group].landmark = row < self.size ? row : self.size - 1;
    }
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
            links[(i << SECTION_BITS) + row] = counts[i][byte]++ << BYTE_BITS | byte;
        }
    }
    memcpy(self.first_rows + section * BYTE_VALUES, counts, count * sizeof counts[0]);
}

static void make_single_links(walk self, const uint8_t *last)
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

/* Adds the bytes' counts to totals[0..BYTE_VALUES). Neighbours go to different tables. */
static void count_bytes(const uint8_t *bytes, size_t size, uint32_t *totals)
{
    enum { TABLES = 8 };
    uint32_t counts[TABLES][SKEWED_BYTE_VALUES] = {0};
    size_t at = 0;
    for (; at + TABLES <= size; at += TABLES) {
#pragma GCC unroll 8
        for (size_t i = 0; i < TABLES; i++)
            counts[i][bytes[at + i]]++;
    }
    for (; at < size; at++)
        totals[bytes[at]]++;
    for (size_t i = 0; i < TABLES; i++) {
        for (size_t byte = 0; byte < BYTE_VALUES; byte++)
            totals[byte] += counts[i][byte];
    }
}

/* Where the next row of a stretch of the column leads, by its last byte. */
typedef struct link_cursors {
    uint32_t one_step[BYTE_VALUES];
    uint32_t two_steps[BYTE_VALUES][SKEWED_BYTE_VALUES]; /* links, by the second step's byte too */
} link_cursors;

/* Fills `first` and the cursors of ABREAST stretches. The last one runs to the column's end. */
static void start_cursors(bwt_column column, size_t stretch, link_cursors *cursors,
                          first_column *first)
{
    uint32_t counts[ABREAST][BYTE_VALUES] = {0};
    for (size_t i = 0; i < ABREAST; i++)
        count_bytes(column.last + i * stretch,
                    i + 1 < ABREAST ? stretch : column.size - i * stretch, counts[i]);
    uint32_t targets[BYTE_VALUES]; /* for each byte, where its first from `row` on leads */
    uint32_t row = 0;
    for (size_t byte = 0, sample = 0; byte < BYTE_VALUES; byte++) {
        targets[byte] = row;
        for (size_t i = 0; i < ABREAST; i++)
            row += counts[i][byte];
        first->ends[byte] = row;
        for (; sample << SAMPLE_BITS < row; sample++)
            first->samples[sample] = (uint8_t)byte;
    }
    row = 0;
    for (uint32_t byte = 0; byte < BYTE_VALUES; byte++) {
        for (size_t i = 0; i < ABREAST; i++) {
            cursors[i].one_step[byte] = row;
            for (size_t second = 0; second < BYTE_VALUES; second++)
                cursors[i].two_steps[byte][second] = targets[second] << BYTE_BITS | byte;
            count_bytes(column.last + row, counts[i][byte], targets);
            row += counts[i][byte];
        }
    }
}

static ALWAYS_INLINE uint32_t next_double_link(link_cursors *cursors, const uint8_t *last,
                                               size_t row)
{
    const size_t byte = last[row];
    const uint8_t *const second = last + cursors->one_step[byte]++;
    /* There are too many cursors for the processor to foresee their next lines by itself. */
    __builtin_prefetch(second + CACHE_LINE);
    uint32_t *const cursor = &cursors->two_steps[byte][*second];
    *cursor += 1 << BYTE_BITS;
    return *cursor - (1 << BYTE_BITS);
}

/* The cursors stand at the start of the landmark's group, which is a whole one. */
static void find_row_after_landmark(leg *found, const link_cursors *cursors, const uint8_t *last)
{
    const uint16_t offset = found->landmark % GROUP_SIZE;
    const uint8_t *const group = last + found->landmark - offset;
    const uint8_t byte = group[offset];
    uint16_t rank = 0;
    for (uint16_t i = 0; i < GROUP_SIZE; i++)
        rank = (uint16_t)(rank + ((group[i] == byte) & (i < offset)));
    found->after_landmark = cursors->one_step[byte] + rank;
}

/* The cursors borrow the tapes, which are not yet in use. */
static NEVER_INLINE void make_double_links(walk self, bwt_column column)
{
    _Static_assert(ABREAST * sizeof(link_cursors) <= LEAST_FOR_DOUBLE, "the cursors fit");
    link_cursors *const cursors = (link_cursors *)self.tapes;
    const size_t stretch = self.size / ABREAST / GROUP_SIZE * GROUP_SIZE;
    start_cursors(column, stretch, cursors, self.first);
    for (size_t start = 0; start < stretch; start += GROUP_SIZE) {
        for (size_t i = 0; i < ABREAST; i++)
            find_row_after_landmark(&self.legs[(i * stretch + start) / GROUP_SIZE], &cursors[i],
                                    column.last);
        for (size_t row = start; row < start + GROUP_SIZE; row++) {
#pragma GCC unroll 4
            for (size_t i = 0; i < ABREAST; i++)
                self.links[i * stretch + row] =
                    next_double_link(&cursors[i], column.last, i * stretch + row);
        }
    }
    for (size_t row = ABREAST * stretch; row < self.size; row++) {
        leg *const nearby = &self.legs[row / GROUP_SIZE];
        if (nearby->landmark == row)
            nearby->after_landmark = cursors[ABREAST - 1].one_step[column.last[row]];
        self.links[row] = next_double_link(&cursors[ABREAST - 1], column.last, row);
    }
}

static ALWAYS_INLINE uint8_t first_byte(const first_column *first, uint32_t row)
{
    size_t byte = first->samples[row >> SAMPLE_BITS];
    while (UNLIKELY(row >= first->ends[byte]))
        byte++;
    return (uint8_t)byte;
}

/* A row that is a landmark and follows another stops a walk as a landmark. */
static void place_stops(walk self, link_span span)
{
    for (uint32_t i = 0; i < self.leg_count; i++)
        self.legs[i].first_link = self.links[self.legs[i].landmark];
    for (uint32_t i = 0; span == DOUBLE && i < self.leg_count; i++)
        self.links[self.legs[i].after_landmark] = ~i;
    for (uint32_t i = 0; i < self.leg_count; i++)
        self.links[self.legs[i].landmark] = ~i;
}

/* The double links to the last rows of the largest block look like stops, so the row is checked. */
static ALWAYS_INLINE bool is_stop(walk self, link_span span, uint32_t row, uint32_t link)
{
    return UNLIKELY(~link < self.leg_count) &&
           (span == SINGLE || row == self.legs[~link].landmark ||
            row == self.legs[~link].after_landmark);
}

static ALWAYS_INLINE uint32_t follow(walk self, link_span span, uint32_t row, uint32_t link)
{
    if (span == DOUBLE)
        return link >> BYTE_BITS;
    return self.first_rows[(row >> SECTION_BITS) * BYTE_VALUES + (uint8_t)link] +
           (link >> BYTE_BITS);
}

/* Writes the `span` bytes of a link just before `end`. */
static ALWAYS_INLINE void spell_link(walk self, link_span span, uint32_t link, uint8_t *end)
{
    if (span == DOUBLE)
        end[-2] = first_byte(self.first, link >> BYTE_BITS);
    end[-1] = (uint8_t)link;
}

typedef struct lane {
    uint32_t row;
    uint32_t tape; /* the offset of its tape */
    leg *walked;
} lane;

static ALWAYS_INLINE void end_leg(leg *ended, size_t tape_start, uint32_t next_row)
{
    ended->length = ended->tape_end - (uint32_t)tape_start;
    ended->next_row = next_row;
}

/* Spells a link into the lane's tape, of which `left` bytes are free. */
static ALWAYS_INLINE void advance(walk self, link_span span, lane *walker, uint32_t link,
                                  size_t left)
{
    walker->row = follow(self, span, walker->row, link);
    __builtin_prefetch(self.links + walker->row);
    spell_link(self, span, link, self.tapes + left + walker->tape);
}

static ALWAYS_INLINE void begin_leg(walk self, link_span span, lane *walker, leg *begun,
                                    size_t left)
{
    walker->walked = begun;
    walker->row = begun->landmark;
    begun->tape_end = walker->tape + (uint32_t)left;
    advance(self, span, walker, begun->first_link, left);
}

/* Walks until every leg has ended or the tapes are full. */
static ALWAYS_INLINE void walk_legs(walk self, link_span span)
{
    lane lanes[LANES];
    lane *busy_end = lanes + LANES;
    leg *next = self.legs;
    size_t left = tape_size(self.size);
    for (size_t i = 0; i < LANES; i++) {
        lanes[i].tape = (uint32_t)(i * left);
        begin_leg(self, span, &lanes[i], next++, left);
    }
    for (left -= span; left > 0 && busy_end > lanes; left -= span) {
        for (lane *walker = busy_end; walker-- > lanes;) {
            const uint32_t link = self.links[walker->row];
            if (!is_stop(self, span, walker->row, link)) {
                advance(self, span, walker, link, left);
                continue;
            }
            /* A walk that has jumped over the landmark gives a byte back. */
            const uint32_t landmark = self.legs[~link].landmark;
            end_leg(walker->walked, walker->tape + left + (walker->row != landmark), landmark);
            if (next < self.legs + self.leg_count)
                begin_leg(self, span, walker, next++, left);
            else
                *walker = *--busy_end;
        }
    }
    for (const lane *walker = lanes; walker < busy_end; walker++)
        end_leg(walker->walked, walker->tape, walker->row);
}

static ALWAYS_INLINE void assemble(walk self, link_span span, uint8_t *block)
{
    uint32_t row = self.origin;
    for (size_t left = self.size; left > 0;) {
        if (self.leg_count > 0 && self.legs[row >> GROUP_BITS].landmark == row) {
            const leg *const walked = &self.legs[row >> GROUP_BITS];
            const size_t length = walked->length < left ? walked->length : left;
            row = walked->next_row;
            left -= length;
            memcpy(block + left, self.tapes + walked->tape_end - length, length);
            continue;
        }
        const uint32_t link = self.links[row];
        if (is_stop(self, span, row, link)) {
            /* The last step, or an unfinished leg's, has jumped over the landmark. */
            row = self.legs[~link].landmark;
            left++;
        } else if (left < span) {
            block[--left] = (uint8_t)link;
        } else {
            spell_link(self, span, link, block + left);
            row = follow(self, span, row, link);
            left -= span;
        }
    }
}

static ALWAYS_INLINE void follow_links(walk self, link_span span, uint8_t *block)
{
    place_stops(self, span);
    if (self.leg_count > 0)
        walk_legs(self, span);
    assemble(self, span, block);
}

void bwt_inverse(bwt_column column, uint8_t *block, void *workspace)
{
    walk self = {.links = workspace, .size = column.size, .origin = column.origin};
    self.leg_count = (uint32_t)count_legs(self.size);
    self.first_rows = self.links + self.size;
    self.legs = (leg *)(self.first_rows + sections(self.size) * BYTE_VALUES);
    self.tapes = (uint8_t *)(self.legs + self.leg_count);
    choose_landmarks(self);
    if (self.size < LEAST_FOR_DOUBLE || self.size > MOST_FOR_DOUBLE) {
        make_single_links(self, column.last);
        follow_links(self, SINGLE, block);
        return;
    }
    first_column first;
    self.first = &first;
    make_double_links(self, column);
    follow_links(self, DOUBLE, block);
}
