#include "plugins/jpeg/model/model.h"

enum { UNIT_WEIGHT = 1 << 14, MAX_STEP = 255, MIDDLE_SLANT = 128, SLANT_STEP = 21 };

size_t model_memory(void)
{
    return arena_cost(sizeof(model)) +
           (MAX_COLUMNS + MAX_COMPONENTS) * (sizeof(extent) + sizeof(column)) +
           2 * MAX_COMPONENTS * ARENA_ALIGNMENT;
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
    for (size_t k = 1; k < BLOCK_SIZE; k++) {
        const uint8_t row = naturals[k] / BLOCK_SIDE, col = naturals[k] % BLOCK_SIDE;
        if (row == 0 || col == 0) {
            map->edge_set |= UINT64_C(1) << k;
            map->edge_zigzags[row == 0 ? col : BLOCK_SIDE + row] = (uint8_t)k;
            so_far.reach = row + col;
        } else {
            map->interior_set |= UINT64_C(1) << k;
            map->interior[so_far.count++] = (interior_place){
                (uint8_t)k, (uint8_t)(MIDDLE_SLANT + SLANT_STEP * (row - col)),
                (uint8_t)(row * GROUP + col), (uint8_t)(col * GROUP + BLOCK_SIDE + row)};
            if (so_far.diagonal < row + col - 1)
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
    for (size_t scale = 0; scale < COARSE_SCALES; scale++)
        m->levels[scale] = (uint8_t)(31 - __builtin_clz((unsigned)(scale * scale) | 1));
    for (unsigned level = 0; level < LEVELS; level++) {
        /* The middle of the level's scales, in units of 2^-8. */
        const uint32_t mean = (level % 2 == 0 ? 19U : 27U) << level / 2;
        prime_for_numbers(&m->interior_odds[0][level], &m->magnitudes, mean);
        distribution *last = &m->interior_odds[1][level];
        *last = m->interior_odds[0][level];
        last->counts[0] = 0;
        refresh_distribution(last);

        distribution primed;
        prime_for_numbers(&primed, &m->residuals, mean);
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
    return (int16_t)clamp(step, 1, MAX_STEP);
}

static void set_steps(plane *p, const component *c, const uint8_t naturals[BLOCK_SIZE])
{
    for (size_t k = 0; k < BLOCK_SIZE; k++) {
        const size_t row = naturals[k] / BLOCK_SIDE, col = naturals[k] % BLOCK_SIDE;
        p->steps.lines[row].at[col] = p->steps.lines[col].at[BLOCK_SIDE + row] =
            (int16_t)(step_at(c, k) << STEP_BITS);
    }
    for (size_t lane = 0; lane < GROUP; lane++)
        p->reciprocals.at[lane] = (int16_t)(INT16_MAX / (p->steps.lines[0].at[lane] >> STEP_BITS));
}

/* At a border, frequency j of the block beyond it counts with the sign (-1)^j, and the block's own
 * with -1, if both blocks are to give the same samples there. The weights begin so, but weaker for
 * high frequencies, which are mostly noise. */
static void start_predictors(plane *p)
{
    static const int edge_percents[BLOCK_SIDE] = {50, 64, 51, 41, 33, 26, 21, 17};
    static const int dc_percents[BLOCK_SIDE] = {0, 120, 102, 87, 74, 63, 53, 45};
    for (size_t j = 0; j < BLOCK_SIDE; j++) {
        const int sign = j % 2 == 0 ? 1 : -1;
        for (size_t lane = 0; lane < GROUP; lane++) {
            const int weight = UNIT_WEIGHT / 100 * edge_percents[j] *
                               (int)(BLOCK_SIDE - lane % BLOCK_SIDE) / BLOCK_SIDE;
            p->edge_weights.own[j].at[lane] = (int16_t)(j > 0 ? -weight : 0);
            p->edge_weights.neighbour[j].at[lane] = (int16_t)(sign * weight);
        }
        const int weight = UNIT_WEIGHT / 100 * dc_percents[j];
        p->dc_weights[0].at[j] = p->dc_weights[0].at[BLOCK_SIDE + j] = (int16_t)-weight;
        p->dc_weights[1].at[j] = p->dc_weights[1].at[BLOCK_SIDE + j] = (int16_t)(sign * weight);
    }
}

static void fill_group(group_values *group, int value)
{
    for (size_t i = 0; i < GROUP; i++)
        group->at[i] = (uint16_t)value;
}

/* The first weights, in the order in which each stage lists its features. */
static void start_scales(plane *p)
{
    static const int interior[INTERIOR_FEATURES] = {1200, 9000, 12000};
    static const int edge[EDGE_FEATURES] = {1600, 7000, 10000, 10000, 12000};
    static const int dc[DC_FEATURES] = {800, 6000, 4000, 6000, 4000};
    for (size_t i = 0; i < INTERIOR_FEATURES; i++) {
        for (size_t set = 0; set < DIAGONALS * INTERIOR_GROUPS; set++)
            fill_group(&p->interior_scales[set / INTERIOR_GROUPS][set % INTERIOR_GROUPS][i],
                       interior[i]);
    }
    for (size_t i = 0; i < EDGE_FEATURES; i++)
        fill_group(&p->edge_scales[i], edge[i]);
    for (size_t i = 0; i < DC_FEATURES; i++)
        fill_group(&p->dc_scale[i], dc[i]);
}

static void lay_out_plane(plane *p, arena *memory, const component *c, bool has_guide)
{
    *p = (plane){.width = c->columns, .has_guide = has_guide};
    p->extents = arena_take_zeros(memory, (p->width + 1) * sizeof *p->extents);
    p->columns = arena_take_zeros(memory, (p->width + 1) * sizeof *p->columns);
    p->guide_ratio = has_guide ? (c[-1].horizontal << 16) / c->horizontal : 0;
    p->guide_extents = has_guide ? p[-1].extents : p->extents + p->width;
    p->guide_columns = has_guide ? p[-1].columns : p->columns + p->width;
}

model *start_model(arena *memory, const image *parsed)
{
    model *m = arena_take(memory, sizeof *m);
    uint8_t naturals[BLOCK_SIZE];
    list_zigzag(naturals);
    draw_map(&m->map, naturals);
    build_alphabet(&m->magnitudes, FOR_MAGNITUDES);
    build_alphabet(&m->residuals, FOR_RESIDUALS);
    prime_numbers(m);
    prime_extents(&m->extent_odds[0], &m->map);
    if (parsed->component_count > 1)
        m->extent_odds[1] = m->extent_odds[0];

    for (size_t i = 0; i < parsed->component_count; i++) {
        const component *c = &parsed->components[i];
        plane *p = &m->planes[i];
        lay_out_plane(p, memory, c, i > 0);
        p->extent_odds = &m->extent_odds[i > 0];
        set_steps(p, c, naturals);
        start_predictors(p);
        start_scales(p);
    }
    return m;
}
