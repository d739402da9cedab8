#include "plugins/jpeg/scans/reader.h"

size_t readers_memory(void)
{
    /* A component has one DC code. Only a sequential scan, of which it has one, has several AC. */
    return arena_cost(MAX_SCANS * sizeof(scan_reader)) +
           (MAX_SCANS + MAX_COMPONENTS) * arena_cost(sizeof(reading_code));
}

static const reading_code *code_for(arena *memory, const uint8_t *table)
{
    if (table == NULL)
        return NULL;
    reading_code *code = arena_take(memory, sizeof *code);
    build_reading_code(code, table);
    return code;
}

scan_reader *start_readers(arena *memory, const image *parsed, const uint8_t *file,
                           surprise_log *log)
{
    scan_reader *readers = arena_take(memory, parsed->scan_count * sizeof *readers);
    for (size_t i = 0; i < parsed->scan_count; i++) {
        const scan *header = &parsed->scans[i];
        const uint8_t *data = file + header->data.start;
        readers[i] = (scan_reader){.cursor = start_cursor(header),
                                   .in = {.next = data, .end = file + header->data.end},
                                   .data = data,
                                   .log = log};
        for (size_t m = 0; m < header->member_count; m++) {
            readers[i].dc_codes[m] = code_for(memory, header->members[m].dc_table);
            readers[i].ac_codes[m] = code_for(memory, header->members[m].ac_table);
        }
    }
    return readers;
}

/* The habit is a byte whose low bits are the padding. Zeros are taken to be meant for any number
 * of bits, and anything else to have ones above it. */
static void log_padding(scan_reader *reader, unsigned count)
{
    const habit mask = (1U << count) - 1;
    const habit bits = (habit)take_bits(&reader->in, count);
    habit *usual = &reader->cursor.padding;
    const habit changed = bits == 0 ? 0 : bits | (UINT8_MAX & ~mask);
    log_choice(reader->log, usual, (*usual & mask) == bits ? *usual : changed);
}

/* Reads the padding after a last block, and gives back the bytes that were fetched beyond it. */
static bool end_interval(scan_reader *reader)
{
    stuffed_reader *in = &reader->in;
    if (has_overrun(in) || reader->eobs_left > 0)
        return false;
    const size_t unread = in->count - in->invented;
    log_padding(reader, unread % 8);
    const uint8_t *next = in->next;
    for (size_t i = 0; i < unread / 8; i++) {
        const bool is_stuffed =
            next - reader->data >= 2 && next[-1] == STUFFED_ZERO && next[-2] == MARKER_PREFIX;
        next -= 1 + is_stuffed;
    }
    *in = (stuffed_reader){.next = next, .end = in->end};
    reader->cursor.run = (eob_run){0};
    return true;
}

bool read_restart(scan_cursor *cursor, uint8_t marker)
{
    scan_reader *reader = (scan_reader *)cursor;
    if (!end_interval(reader))
        return false;
    const uint8_t *code = reader->in.next;
    while (code < reader->in.end && *code == MARKER_PREFIX)
        code++;
    if (code == reader->in.next || code == reader->in.end || *code != marker)
        return false;
    log_choice(reader->log, &cursor->fill_bytes, (habit)(code - reader->in.next - 1));
    reader->in.next = code + 1;
    return true;
}

bool finish_reader(scan_reader *reader, size_t *size)
{
    if (!end_interval(reader))
        return false;
    *size = (size_t)(reader->in.next - reader->data);
    return reader->in.end - reader->in.next <= MAX_LEFTOVER;
}
