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

/* Negative if the blocks have gone past the end. */
static ptrdiff_t unread_bits(const scan_reader *reader)
{
    return 8 * (reader->plain_end - reader->in.next) + (ptrdiff_t)reader->in.count;
}

bool fetch_plain_bytes(scan_reader *reader)
{
    const ptrdiff_t unread = unread_bits(reader);
    if (unread < 0)
        return false;
    const size_t kept = (size_t)(unread + 7) / 8;
    memmove(reader->plain, reader->plain_end - kept, kept);
    const size_t size =
        kept + unstuff_bytes(&reader->stuffed, reader->plain + kept, PLAIN_SIZE - kept);
    reader->plain_end = reader->plain + size;
    memset(reader->plain_end, 0, 2 * BLOCK_MARGIN);
    reader->fetch_at =
        reader->plain_end + (size == PLAIN_SIZE ? -BLOCK_MARGIN : (int)sizeof(uint64_t));

    reader->in = (bit_window){.next = reader->plain};
    refill(&reader->in);
    skip_bits(&reader->in, (unsigned)-unread % 8);
    return true;
}

static void begin_interval(scan_reader *reader)
{
    reader->plain_end = reader->plain;
    reader->in = (bit_window){.next = reader->plain};
    reader->cursor.run = (eob_run){0};
    fetch_plain_bytes(reader);
}

scan_reader *start_readers(arena *memory, const image *parsed, const uint8_t *file,
                           surprise_log *log)
{
    scan_reader *readers = arena_take(memory, parsed->scan_count * sizeof *readers);
    for (size_t i = 0; i < parsed->scan_count; i++) {
        const scan *header = &parsed->scans[i];
        scan_reader *reader = &readers[i];
        *reader =
            (scan_reader){.cursor = start_cursor(header),
                          .stuffed = {file + header->data.start, file + header->data.end, false},
                          .log = log};
        begin_interval(reader);
        for (size_t m = 0; m < header->member_count; m++) {
            reader->dc_codes[m] = code_for(memory, header->members[m].dc_table);
            reader->ac_codes[m] = code_for(memory, header->members[m].ac_table);
        }
    }
    return readers;
}

/* The habit is a byte whose low bits are the padding. Zeros are taken to be meant for any number
 * of bits, and anything else to have ones above it. */
static void log_padding(scan_reader *reader, unsigned count)
{
    refill(&reader->in);
    const habit mask = (1U << count) - 1;
    const habit bits = (habit)take_bits(&reader->in, count);
    habit *usual = &reader->cursor.padding;
    const habit changed = bits == 0 ? 0 : bits | (UINT8_MAX & ~mask);
    log_choice(reader->log, usual, (*usual & mask) == bits ? *usual : changed);
}

/* Reads the padding after a last block, and gives back the bytes that were fetched beyond it. */
static bool end_interval(scan_reader *reader)
{
    const ptrdiff_t unread = unread_bits(reader);
    if (unread < 0 || reader->eobs_left > 0)
        return false;
    log_padding(reader, (unsigned)unread % 8);
    for (const uint8_t *byte = reader->plain_end - unread / 8; byte < reader->plain_end; byte++)
        reader->stuffed.next -= *byte == MARKER_PREFIX ? MARKER_SIZE : 1;
    return true;
}

bool read_restart(scan_cursor *cursor, uint8_t marker)
{
    scan_reader *reader = (scan_reader *)cursor;
    if (!end_interval(reader))
        return false;
    byte_source *stuffed = &reader->stuffed;
    const uint8_t *code = stuffed->next;
    while (code < stuffed->end && *code == MARKER_PREFIX)
        code++;
    if (code == stuffed->next || code == stuffed->end || *code != marker)
        return false;
    log_choice(reader->log, &cursor->fill_bytes, (habit)(code - stuffed->next - 1));
    stuffed->next = code + 1;
    begin_interval(reader);
    return true;
}

bool finish_reader(scan_reader *reader, size_t *leftover)
{
    if (!end_interval(reader))
        return false;
    *leftover = bytes_left(&reader->stuffed);
    return *leftover <= MAX_LEFTOVER;
}
