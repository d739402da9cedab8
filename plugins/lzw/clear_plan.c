/* The clear codes as a shortest path.
 *
 * A clear code makes all that follows independent of what came before. So the borders between
 * cells are the nodes of a graph, in which an edge costs the bits that one dictionary takes for the
 * input between its ends. One greedy parse from a border gives all the edges that leave it.
 *
 * To parse from every border to the end would take quadratic time. But the longer a dictionary
 * lasts, the less its exact start matters. So a parse from a border whose number is a multiple of
 * 2^k goes on for only REACH * 2^k cells, and the input is parsed at most about 20 times. */
#include "plugins/lzw/clear_plan.h"

enum { MIN_CELL_SIZE = 512, REACH = 4 };

typedef struct border {
    uint64_t bits; /* of the cheapest way to get here */
    size_t from;   /* the border before on that way */
} border;

typedef struct graph {
    const uint8_t *raw;
    size_t raw_size;
    size_t cell_size;
    size_t cells;
    border borders[CLEAR_PLAN_CELLS + 1];
} graph;

static const uint8_t *place_of(const graph *paths, size_t number)
{
    return paths->raw + (number < paths->cells ? number * paths->cell_size : paths->raw_size);
}

/* What the first `count` codes after a clear take. */
static uint64_t bits_of_codes(lzw_dialect dialect, size_t count)
{
    uint64_t bits = 0;
    for (lzw_width width = lzw_first_width(dialect); count > 0;) {
        const size_t run = count < width.codes_left ? count : width.codes_left;
        bits += (uint64_t)run * width.bits;
        lzw_width_advance(&width, dialect, run);
        count -= run;
    }
    return bits;
}

static void relax_edges_from(graph *paths, size_t from, lzw_parser parser, lzw_dialect dialect)
{
    const size_t reach = from == 0 ? paths->cells : REACH * (from & -from);
    const size_t last = from + reach < paths->cells ? from + reach : paths->cells;
    lzw_parser_clear(&parser);
    parser.at = place_of(paths, from);
    size_t count = 0;
    for (size_t to = from + 1; to <= last; to++) {
        count += lzw_count_codes(&parser, place_of(paths, to));
        const bool clears = to < paths->cells;
        if (clears && count < CLEAR_PLAN_MIN_CODES)
            continue;
        const size_t padded = clears ? count + LZW_GROUP - count % LZW_GROUP : count;
        const uint64_t bits = paths->borders[from].bits + bits_of_codes(dialect, padded);
        if (bits < paths->borders[to].bits)
            paths->borders[to] = (border){bits, from};
    }
}

void clear_plan_make(clear_plan *plan, lzw_parser parser, lzw_dialect dialect)
{
    graph paths = {.raw = parser.at, .raw_size = (size_t)(parser.end - parser.at)};
    paths.cell_size = paths.raw_size / CLEAR_PLAN_CELLS + MIN_CELL_SIZE;
    paths.cells = (paths.raw_size + paths.cell_size - 1) / paths.cell_size;
    for (size_t to = 1; to <= paths.cells; to++)
        paths.borders[to].bits = UINT64_MAX;
    for (size_t from = 0; from < paths.cells; from++) {
        if (paths.borders[from].bits != UINT64_MAX)
            relax_edges_from(&paths, from, parser, dialect);
    }

    plan->count = 0;
    for (size_t to = paths.cells; to > 0; to = paths.borders[to].from)
        plan->count++;
    for (size_t to = paths.cells, i = plan->count; to > 0; to = paths.borders[to].from)
        plan->stops[--i] = place_of(&paths, to);
}
