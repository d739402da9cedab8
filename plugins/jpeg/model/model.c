#include "plugins/jpeg/model/model.h"

enum { COLUMN_ARRAYS = 6, UNIT_WEIGHT = 1 << 14, MAX_STEP = 255 };

size_t model_memory(void)
{
    const size_t column_size = sizeof(extent) + sizeof(interior_history) + sizeof(edge_history) +
                               sizeof(dc_history) + 2 * sizeof(block_lines);
    return arena_cost(sizeof(model)) + (MAX_COLUMNS + MAX_COMPONENTS) * column_size +
           MAX_COMPONENTS * COLUMN_ARRAYS * ARENA_ALIGNMENT;
}

/* The natural position, 8 * row + column, of each one in zigzag order (T.81, figure A.6). */
static void list_zigzag(uint8_t naturals[BLOCK_SIZE])
{
    size_t k = 0;
    for (int sum = 0; sum < 2 * BLOCK_SIDE - 1; sum++) {
        for (int i = 0; i <= sum; i++) {
            const int row = sum % 2 == 1 ? i : sum - i;
            if (row < BLOCK_SIDE && sum - row < BLOCK_SIDE)
                naturals[k++] = (uint8_t)(row * BLOCK_SIDE + sum - row);
        }
    }
}

static void draw_map(block_map *map, const uint8_t naturals[BLOCK_SIZE])
{
    *map = (block_map){.diagonal_starts[DIAGONALS] = INTERIOR_SIZE + 1};
    extent so_far = {0};
    for (uint8_t k = 1; k < BLOCK_SIZE; k++) {
        const uint8_t row = naturals[k] / BLOCK_SIDE, column = naturals[k] % BLOCK_SIDE;
        if (row == 0 || column == 0) {
            map->edge_set |= UINT64_C(1) << k;
            map->edge_zigzags[row == 0 ? column : BLOCK_SIDE + row] = k;
            so_far.reach = row + column;
        } else {
            map->interior_set |= UINT64_C(1) << k;
            map->interior[so_far.count++] =
                (interior_place){k, naturals[k], (uint8_t)(row * GROUP + column),
                                 (uint8_t)(column * GROUP + BLOCK_SIDE + row)};
            if (so_far.diagonal < row + column - 1)
                map->diagonal_starts[++so_far.diagonal] = so_far.count;
        }
        map->extents[k] = so_far;
    }
}

static void prime_extents(extent_distributions *odds, const block_map *map)
{
    for (unsigned nearby = 0; nearby < NEARBY_DIAGONALS; nearby++) {
        prime_around(&odds->diagonal[nearby][0], DIAGONALS, nearby);
        for (size_t hint = 1; hint < DIAGONAL_HINTS; hint++)
            odds->diagonal[nearby][hint] = odds->diagonal[nearby][0];
    }
    for (size_t diagonal = 0; diagonal < DIAGONALS; diagonal++) {
        const unsigned length = map->diagonal_starts[diagonal + 1] - map->diagonal_starts[diagonal];
        prime_around(&odds->place[diagonal][0], length, length - 1);
        for (size_t slant = 1; slant < SLANTS; slant++)
            odds->place[diagonal][slant] = odds->place[diagonal][0];
    }
    for (unsigned nearby = 0; nearby < NEARBY_REACHES; nearby++) {
        distribution primed;
        prime_around(&primed, BLOCK_SIDE, nearby);
        for (size_t i = 0; i < DIAGONALS * REACH_HINTS; i++)
            odds->reach[i / REACH_HINTS][nearby][i % REACH_HINTS] = primed;
    }
}

static void prime_numbers(model *m)
{
    for (unsigned level = 0; level < LEVELS; level++) {
        /* The middle of the level's scales, in units of 2^-8. */
        const uint32_t mean = (level % 2 == 0 ? 5U : 7U) << level / 2;
        prime_for_numbers(&m->interior_odds[0][level], &magnitude_alphabet, mean);
        distribution *last = &m->interior_odds[1][level];
        *last = m->interior_odds[0][level];
        last->counts[0] = 0;
        refresh_distribution(last);

        distribution primed;
        prime_for_numbers(&primed, &residual_alphabet, mean);
        for (size_t leaning = 0; leaning < LEANINGS; leaning++) {
            m->dc_odds[leaning][level] = primed;
            for (size_t kind = 0; kind < EDGE_KINDS; kind++)
                m->edge_odds[kind][leaning][level] = primed;
        }
    }
}

/* The model sees a coefficient without the low bits that no scan holds, so its step is larger. */
static int16_t step_at(const component *c, size_t k)
{
    const int step = c->quantiser[k] << (c->lowest_bit[k] > 0 ? c->lowest_bit[k] : 0);
    return (int16_t)(step < 1 ? 1 : step > MAX_STEP ? MAX_STEP : step);
}

static void set_steps(plane *p, const component *c, const uint8_t naturals[BLOCK_SIZE])
{
    for (size_t k = 0; k < BLOCK_SIZE; k++) {
        const size_t row = naturals[k] / BLOCK_SIDE, column = naturals[k] % BLOCK_SIDE;
        p->steps.lines[row].at[column] = p->steps.lines[column].at[BLOCK_SIDE + row] =
            (int16_t)(step_at(c, k) << STEP_BITS);
    }
    for (size_t lane = 0; lane < GROUP; lane++)
        p->reciprocals.at[lane] = (int16_t)(INT16_MAX / (p->steps.lines[0].at[lane] >> STEP_BITS));
    p->dc_step = step_at(c, 0);
}

/* At a border, frequency j of the block beyond it counts with the sign (-1)^j, and the block's own
 * with -1, if both blocks are to give the same samples there. The weights begin so, but weaker for
 * high frequencies, which are mostly noise. */
static void start_predictors(plane *p)
{
    int edge = T(11, 90) * UNIT_WEIGHT / 100, dc = UNIT_WEIGHT;
    for (size_t j = 0; j < BLOCK_SIDE; j++) {
        const int sign = j % 2 == 0 ? 1 : -1;
        for (size_t lane = 0; lane < GROUP; lane++) {
            const int w = edge * (100 - T(15, 8) * (int)(lane % 8)) / 100;
            p->edge_weights.own[j].at[lane] = (int16_t)(j > 0 ? -w : 0);
            p->edge_weights.neighbour[j].at[lane] = (int16_t)(sign * w);
        }
        p->dc_weights[0].at[j] = p->dc_weights[0].at[BLOCK_SIDE + j] = (int16_t)-dc;
        p->dc_weights[1].at[j] = p->dc_weights[1].at[BLOCK_SIDE + j] = (int16_t)(sign * dc);
        edge = edge * (j == 0 ? T(12, 115) : T(13, 80)) / 100;
        dc = dc * (j == 0 ? 120 : T(14, 85)) / 100;
    }
}

static void fill_group(group_values *group, int value)
{
    for (size_t i = 0; i < GROUP; i++)
        group->at[i] = (uint16_t)value;
}

static void start_scales(plane *p)
{
    const int interior[INTERIOR_FEATURES] = {T(16, 600), T(17, 18000), T(18, 3000)};
    const int edge[EDGE_FEATURES] = {T(19,400), T(20,4000), T(21,8000), T(22,2000), T(23,6000), T(24,4000), T(25,6000)};
    const int dc[DC_FEATURES] = {400, 4000, 8000, 2000, 6000, 4000};
    for (size_t i = 0; i < INTERIOR_FEATURES; i++) {
        for (size_t set = 0; set < DIAGONALS * INTERIOR_GROUPS; set++)
            fill_group(&p->interior_scales[set / INTERIOR_GROUPS][set % INTERIOR_GROUPS][i],
                       interior[i]);
    }
    for (size_t i = 0; i < EDGE_FEATURES; i++) {
        for (size_t reach = 0; reach < BLOCK_SIDE; reach++)
            fill_group(&p->edge_scales[reach][i], edge[i]);
    }
    for (size_t i = 0; i < DC_FEATURES; i++)
        fill_group(&p->dc_scale[i], dc[i]);
}

static void take_columns(plane *p, arena *memory)
{
    const size_t entries = p->columns + 1;
    p->extents = arena_take_zeros(memory, entries * sizeof *p->extents);
    p->interiors = arena_take_zeros(memory, entries * sizeof *p->interiors);
    p->edges = arena_take_zeros(memory, entries * sizeof *p->edges);
    p->dcs = arena_take_zeros(memory, entries * sizeof *p->dcs);
    p->row = arena_take(memory, entries * sizeof *p->row);
    p->row_above = arena_take_zeros(memory, entries * sizeof *p->row_above);
}

model *start_model(arena *memory, const image *parsed)
{
    model *m = arena_take(memory, sizeof *m);
    uint8_t naturals[BLOCK_SIZE];
    list_zigzag(naturals);
    draw_map(&m->map, naturals);
    build_symbol_finder(&m->magnitude_symbols, &magnitude_alphabet);
    build_symbol_finder(&m->residual_symbols, &residual_alphabet);
    prime_numbers(m);
    prime_extents(&m->extent_odds[0], &m->map);
    if (parsed->component_count > 1)
        m->extent_odds[1] = m->extent_odds[0];

    for (size_t i = 0; i < parsed->component_count; i++) {
        const component *c = &parsed->components[i];
        plane *p = &m->planes[i];
        *p = (plane){.columns = c->columns, .extent_odds = &m->extent_odds[i > 0]};
        if (i > 0) {
            p->guide = p - 1;
            p->guide_ratio = (c[-1].horizontal << 16) / c->horizontal;
        }
        set_steps(p, c, naturals);
        start_predictors(p);
        start_scales(p);
        take_columns(p, memory);
    }
    return m;
}

void next_row(plane *p)
{
    block_lines *coded = p->row;
    p->row = p->row_above;
    p->row_above = coded;
    p->blocks += (uint32_t)p->columns;
}
