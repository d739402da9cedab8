#include "formats/pleat/checked.h"

/* The two neighbours with the fewest entries become one run, with the earlier of their times. */
static void merge_shortest(checked_runs *all)
{
    checked_run *const end = all->runs + all->count;
    checked_run *best = all->runs;
    for (checked_run *at = all->runs; at + 1 < end; at++) {
        if (at[0].entries + at[1].entries < best[0].entries + best[1].entries)
            best = at;
    }
    best[1].entries += best[0].entries;
    best[1].time = best[0].time < best[1].time ? best[0].time : best[1].time;
    memmove(best, best + 1, (size_t)(end - best - 1) * sizeof *best);
    all->count--;
}

void checked_runs_add(checked_runs *all, int64_t time)
{
    if (all->count > 0 && all->runs[all->count - 1].time == time) {
        all->runs[all->count - 1].entries++;
        return;
    }
    if (all->count == MAX_CHECKED_RUNS)
        merge_shortest(all);
    all->runs[all->count++] = (checked_run){1, time};
}

void read_checked_runs(field_reader *from, checked_runs *to)
{
    to->count = min_size(MAX_CHECKED_RUNS, read_number(from));
    for (checked_run *run = to->runs; run < to->runs + to->count; run++) {
        run->entries = read_number(from);
        run->time = (int64_t)read_u64(from);
    }
}

uint8_t *put_checked_runs(uint8_t to[CHECKED_MAX_SIZE], const checked_runs *all)
{
    to = put_varint(to, all->count);
    for (const checked_run *run = all->runs; run < all->runs + all->count; run++)
        to = put64(put_varint(to, run->entries), (uint64_t)run->time);
    return to;
}
