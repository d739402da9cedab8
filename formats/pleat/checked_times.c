#include "formats/pleat/checked_times.h"

int64_t checked_time_of(const version_summary *summary)
{
    int64_t time;
    return __builtin_mul_overflow(summary->time, NANOSECONDS_MAX + 1, &time) ||
                   __builtin_add_overflow(time, summary->time_nanoseconds, &time)
               ? 0
               : time;
}

/* Entries beyond the last run keep the time 0, and so count as never compared. */
void read_checked_times(const commit *version, solid_entry *rows, size_t count)
{
    const checked_runs *listed = &version->features.checked;
    const checked_run all = {count, checked_time_of(&version->summary)};
    const checked_run *run = listed->count > 0 ? listed->runs : &all;
    size_t row = 0;
    for (const checked_run *end = run + max_u64(listed->count, 1); run < end; run++) {
        for (uint64_t left = run->entries; left > 0 && row < count; left--)
            rows[row++].checked = run->time;
    }
}

checked_runs gather_checked_times(const version_summary *summary, const solid_entry *rows,
                                  size_t count)
{
    checked_runs checked = {0};
    for (size_t i = 0; i < count; i++)
        checked_runs_add(&checked, rows[i].checked);
    if (checked.count == 1 && checked.runs->time == checked_time_of(summary))
        checked.count = 0;
    return checked;
}
