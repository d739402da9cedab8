#include "plugins/jpeg/scans/writer.h"

enum { WAITING_SIZE = MAX_EOB_RUN * sizeof(uint64_t) };

size_t writers_memory(void)
{
    return arena_cost(MAX_SCANS * sizeof(scan_writer)) +
           (MAX_SCANS + MAX_COMPONENTS) * arena_cost(sizeof(writing_code)) +
           MAX_AC_REFINEMENTS * arena_cost(WAITING_SIZE);
}

static const writing_code *code_for(arena *memory, const uint8_t *table)
{
    if (table == NULL)
        return NULL;
    writing_code *code = arena_take(memory, sizeof *code);
    build_writing_code(code, table);
    return code;
}

scan_writer *start_writers(arena *memory, const image *parsed, uint8_t *file,
                           surprise_replay *replay)
{
    scan_writer *writers = arena_take(memory, parsed->scan_count * sizeof *writers);
    for (size_t i = 0; i < parsed->scan_count; i++) {
        const scan *header = &parsed->scans[i];
        writers[i] =
            (scan_writer){.cursor = start_cursor(header),
                          .out = {.next = file + header->data.start, .end = file + header->data.end},
                          .replay = replay};
        if (header->kind == SCAN_AC_REFINEMENT)
            writers[i].waiting = arena_take(memory, WAITING_SIZE);
        for (size_t m = 0; m < header->member_count; m++) {
            writers[i].dc_codes[m] = code_for(memory, header->members[m].dc_table);
            writers[i].ac_codes[m] = code_for(memory, header->members[m].ac_table);
        }
    }
    return writers;
}

static void end_interval(scan_writer *writer)
{
    end_eob_run(&writer->out, writer);
    const unsigned count = -writer->out.count % 8;
    const habit padding = replay_choice(writer->replay, &writer->cursor.padding);
    put_bits(&writer->out, padding & positions_below(count), count);
}

bool write_restart(scan_cursor *cursor, uint8_t marker)
{
    scan_writer *writer = (scan_writer *)cursor;
    end_interval(writer);
    const habit fill_bytes = replay_choice(writer->replay, &cursor->fill_bytes);
    for (uint64_t i = 0; i <= fill_bytes && !writer->out.is_full; i++)
        put_plain_byte(&writer->out, MARKER_PREFIX);
    put_plain_byte(&writer->out, marker);
    return !writer->out.is_full;
}

bool finish_writer(scan_writer *writer)
{
    end_interval(writer);
    return !writer->out.is_full && writer->out.next == writer->out.end;
}
