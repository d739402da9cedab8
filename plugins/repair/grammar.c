/* Re-Pair (Larsson and Moffat, 1999), exact and in linear time.
 *
 * A round replaces one pair and walks its positions twice. The first walk rewrites the sequence,
 * takes the neighbours' lost occurrences off their counts, and tallies the pairs that the new
 * symbol forms. The second files those that repeat in the index. A round costs time in proportion
 * to the positions listed for its pair, and each replacement lists at most two more.
 *
 * Runs need care, since "aaa" holds the pair "aa" only once. A run that loses a symbol at one end
 * loses an occurrence only if its length was even, and the length is found by walking it. That
 * stays linear: replacing "ab" shortens only runs of a and of b, each once, and neither "aa" nor
 * "bb" is more frequent than "ab". */
#include "plugins/repair/grammar.h"

#include "plugins/common/compiler.h"
#include "plugins/repair/pair_index.h"

#include <string.h>

enum { PREFETCH_DISTANCE = 16 };

typedef enum side { LEFT, RIGHT, SIDES } side;

/* A pair of the new symbol and one neighbour. */
typedef struct tally {
    uint32_t key;   /* the neighbour's symbol * SIDES + its side */
    uint32_t size;  /* occurrences, overlapping or not */
    uint32_t cell;  /* for the second walk: what its cells are to hold */
    uint32_t write; /* for the second walk: where its next position goes */
} tally;

typedef struct builder {
    pair_index index;
    rule *rules;
    uint32_t symbol; /* the one being made */
    tally *tallies;
    uint32_t tally_count;
    uint16_t *tally_by_key; /* may be stale: a slot counts only if its tally has that key */
    uint32_t overlaps;      /* among the pairs of the new symbol with itself */
} builder;

/* Counts an occurrence, and returns the cell that marks it. */
static ALWAYS_INLINE uint32_t tally_neighbour(builder *build, uint32_t neighbour, side where)
{
    const uint32_t key = neighbour * SIDES + where;
    uint32_t number = build->tally_by_key[key];
    if (number >= build->tally_count || build->tallies[number].key != key) {
        number = build->tally_count++;
        build->tally_by_key[key] = (uint16_t)number;
        build->tallies[number] = (tally){.key = key};
    }
    build->tallies[number].size++;
    return CELL_PENDING | number;
}

/* Whether the run that ends or starts with the pair at `at` has an even length. */
static bool run_is_even(const uint32_t *cells, uint32_t at, side towards)
{
    bool even = false;
    for (const uint32_t cell = cells[at]; cells[at] == cell; even = !even)
        at = towards == LEFT ? cell_before(cells, at) : cell_after(cells, at);
    return even;
}

/* Takes the pair at `at` off its count, and returns its first symbol. */
static ALWAYS_INLINE uint32_t break_pair(pair_index *index, uint32_t at, side where)
{
    const uint32_t cell = index->cells[at];
    if (cell >= CELL_LONE)
        return cell & CELL_VALUE;
    pair *const broken = &index->pairs[cell];
    /* A run that no longer repeats is not walked: nothing would bound the cost. */
    if (LIKELY(!broken->is_run) || (broken->count > 1 && run_is_even(index->cells, at, where)))
        broken->count--;
    return broken->left;
}

/* The first walk. Moves the positions that were replaced to the front, and returns their number. */
static uint32_t replace_occurrences(builder *build, uint32_t number, uint32_t *positions,
                                    uint32_t listed)
{
    pair_index *const index = &build->index;
    uint32_t *const cells = index->cells;
    uint32_t replaced = 0;
    uint32_t run = 0; /* how many new symbols stand just before this one */
    for (uint32_t i = 0; i < listed; i++) {
        if (i + PREFETCH_DISTANCE < listed)
            __builtin_prefetch(&cells[positions[i + PREFETCH_DISTANCE]]);
        const uint32_t at = positions[i];
        if (cells[at] != number)
            continue;
        const uint32_t before = cell_before(cells, at);
        const uint32_t second = cell_after(cells, at);
        const uint32_t after = cell_after(cells, second);

        const uint32_t left = break_pair(index, before, LEFT);
        build->rules[build->symbol - FIRST_RULE].right = break_pair(index, second, RIGHT);
        if (left != BOUNDARY)
            cells[before] = tally_neighbour(build, left, LEFT);
        run = left == build->symbol ? run + 1 : 0;
        build->overlaps += run > 0 && run % 2 == 0;

        /* If another occurrence follows at once, it will tally this one as its left neighbour. */
        const uint32_t right = cell_symbol(index, cells[after]);
        cells[at] = right != BOUNDARY && cells[after] != number
                        ? tally_neighbour(build, right, RIGHT)
                        : CELL_LONE | build->symbol;
        cells[at + 1] = cells[second] = cells[after - 1] = CELL_HOLE | (after - at - 1);
        positions[replaced++] = at;
    }
    return replaced;
}

/* Enters the tallies that repeat in the index, with room for their positions. */
static void admit_new_pairs(builder *build)
{
    pair_index *const index = &build->index;
    uint32_t start = index->pairs[index->pair_count].start;
    for (uint32_t i = 0; i < build->tally_count; i++) {
        tally *const found = &build->tallies[i];
        const uint32_t neighbour = found->key / SIDES;
        const uint32_t left = found->key % SIDES == LEFT ? neighbour : build->symbol;
        const bool is_run = neighbour == build->symbol;
        const uint32_t count = found->size - (is_run ? build->overlaps : 0);
        if (count < 2) {
            found->cell = CELL_LONE | left;
            continue;
        }
        found->cell = CELL_PAIR | index->pair_count;
        found->write = start;
        index->pairs[index->pair_count] =
            (pair){.left = left & CELL_VALUE, .is_run = is_run, .count = count, .start = start};
        pair_index_enqueue(index, index->pair_count++);
        start += found->size;
    }
    index->pairs[index->pair_count].start = start;
}

static ALWAYS_INLINE void settle_cell(builder *build, uint32_t at, bool list)
{
    uint32_t *const cell = &build->index.cells[at];
    if (*cell < CELL_PENDING)
        return;
    tally *const found = &build->tallies[*cell & CELL_VALUE];
    *cell = found->cell;
    if (list && found->cell < CELL_LONE)
        build->index.positions[found->write++] = at;
}

/* The second walk. */
static void settle_cells(builder *build, const uint32_t *positions, uint32_t replaced, bool list)
{
    const uint32_t *const cells = build->index.cells;
    for (uint32_t i = 0; i < replaced; i++) {
        if (i + PREFETCH_DISTANCE < replaced)
            __builtin_prefetch(&cells[positions[i + PREFETCH_DISTANCE]]);
        settle_cell(build, cell_before(cells, positions[i]), list);
        settle_cell(build, positions[i], list);
    }
}

static void replace_pair(builder *build, uint32_t number)
{
    pair_index *const index = &build->index;
    pair *const chosen = &index->pairs[number];
    uint32_t *const positions = index->positions + chosen->start;
    const uint32_t listed = chosen[1].start - chosen->start;
    for (uint32_t i = 0; i < listed && i < PREFETCH_DISTANCE; i++)
        __builtin_prefetch(&index->cells[positions[i]]);

    chosen->count = 0; /* which also spares its own runs from being measured */
    build->rules[build->symbol - FIRST_RULE].left = chosen->left;
    memset(&build->tally_by_key[build->symbol * SIDES], 0, SIDES * sizeof *build->tally_by_key);
    build->tally_count = 0;
    build->overlaps = 0;
    const uint32_t replaced = replace_occurrences(build, number, positions, listed);
    admit_new_pairs(build);

    const bool fits = index->pair_count <= index->pair_limit &&
                      index->pairs[index->pair_count].start <= index->position_limit;
    settle_cells(build, positions, replaced, fits);
    if (!fits)
        pair_index_rebuild(index);
}

static builder lay_out_result(size_t raw_size, arena *memory)
{
    builder build = {.symbol = FIRST_RULE};
    build.index.cells = arena_take(memory, raw_size + 2, sizeof *build.index.cells);
    build.rules = arena_take(memory, grammar_max_rules(raw_size), sizeof *build.rules);
    return build;
}

static void lay_out_scratch(builder *build, size_t raw_size, arena *memory)
{
    const size_t keys = (FIRST_RULE + grammar_max_rules(raw_size)) * SIDES;
    build->tallies = arena_take(memory, pair_index_round_limit(raw_size), sizeof *build->tallies);
    build->tally_by_key = arena_take(memory, keys, sizeof *build->tally_by_key);
    build->index = pair_index_lay_out(raw_size, build->index.cells, memory);
}

size_t grammar_size(size_t raw_size)
{
    arena measure = {0};
    lay_out_result(raw_size, &measure);
    return measure.used;
}

size_t grammar_scratch_size(size_t raw_size)
{
    arena measure = {0};
    lay_out_scratch(&(builder){0}, raw_size, &measure);
    return measure.used;
}

grammar grammar_build(const uint8_t *raw, size_t raw_size, arena *memory)
{
    builder build = lay_out_result(raw_size, memory);
    arena scratch = *memory;
    lay_out_scratch(&build, raw_size, &scratch);
    memset(build.tally_by_key, 0, FIRST_RULE * SIDES * sizeof *build.tally_by_key);

    pair_index *const index = &build.index;
    pair_index_fill(index, raw, raw_size);
    for (uint32_t number; (number = pair_index_pop(index)) != NO_PAIR; build.symbol++)
        replace_pair(&build, number);

    /* No pair repeats now, so a rebuild leaves nothing but lone symbols. */
    pair_index_rebuild(index);
    uint32_t *const sequence = index->cells + 1;
    for (uint32_t i = 0; i < index->width; i++)
        sequence[i] &= CELL_VALUE;
    return (grammar){build.rules, build.symbol - FIRST_RULE, sequence, index->width};
}
