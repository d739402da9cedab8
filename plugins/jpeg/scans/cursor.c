#include "plugins/jpeg/scans/cursor.h"

scan_cursor start_cursor(const scan *header)
{
    return (scan_cursor){
        .header = header,
        .until_restart = header->restart_interval != 0 ? header->restart_interval : SIZE_MAX,
        .padding = UINT8_MAX,
        .cuts = {false, true},
    };
}

/* Goes through `count` MCUs, and the restart markers before them (T.81, E.1.4). */
static bool code_mcus(scan_cursor *cursor, scan_actions actions, mcu_run *run, size_t count)
{
    for (run->start = 0; run->start < count; run->start = run->end) {
        if (cursor->until_restart == 0) {
            const unsigned marker = MARKER_RST0 + cursor->restarts++ % RESTART_MARKERS;
            if (!actions.restart(cursor, (uint8_t)marker))
                return false;
            cursor->until_restart = cursor->header->restart_interval;
            memset(cursor->last_dc, 0, sizeof cursor->last_dc);
        }
        const size_t left = count - run->start;
        const size_t length = left < cursor->until_restart ? left : cursor->until_restart;
        run->end = run->start + length;
        cursor->until_restart -= length;
        if (!actions.code_run(cursor, run))
            return false;
    }
    return true;
}

/* A.2.2: each block is an MCU, and those that only fill up the image's MCUs are left out. */
static bool advance_alone(scan_cursor *cursor, scan_actions actions, const component *c,
                          size_t row_index, block *blocks)
{
    for (size_t y = 0; y < c->vertical && row_index * c->vertical + y < c->own_rows; y++) {
        mcu_run run = {.part_count = 1, .parts = {{blocks + y * c->columns, 1, 0}}};
        if (!code_mcus(cursor, actions, &run, c->own_columns))
            return false;
    }
    return true;
}

bool advance_cursor(scan_cursor *cursor, scan_actions actions, const image *parsed,
                    const mcu_row *row)
{
    const scan *header = cursor->header;
    mcu_run run = {0};
    for (size_t member = 0; member < header->member_count; member++) {
        const size_t index = header->members[member].component;
        const component *c = &parsed->components[index];
        if (header->member_count == 1)
            return advance_alone(cursor, actions, c, row->index, row->blocks[index]);
        for (size_t y = 0; y < c->vertical; y++) {
            for (size_t x = 0; x < c->horizontal; x++)
                run.parts[run.part_count++] =
                    (mcu_part){row->blocks[index] + y * c->columns + x, c->horizontal, member};
        }
    }
    return code_mcus(cursor, actions, &run, parsed->mcu_columns);
}
