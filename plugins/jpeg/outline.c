#include "plugins/jpeg/outline.h"

#include "plugins/common/metadata.h"
#include "plugins/jpeg/syntax/stock_tables.h"

static size_t size_of(span s)
{
    return s.end - s.start;
}

bool has_room_for(const outline *o, const image *parsed)
{
    return o->image_count < MAX_IMAGES &&
           o->piece_count + parsed->scan_count + parsed->table_count <= MAX_PIECES;
}

static void insert_piece(outline *o, piece added)
{
    size_t i = o->piece_count++;
    for (; i > 0 && o->pieces[i - 1].place.start > added.place.start; i--)
        o->pieces[i] = o->pieces[i - 1];
    o->pieces[i] = added;
}

void add_image(outline *o, const image *parsed, size_t start, const uint8_t *file)
{
    o->image_starts[o->image_count++] = start;
    for (size_t i = 0; i < parsed->table_count; i++) {
        const span table = parsed->tables[i];
        const size_t number = find_stock_table(file + table.start, size_of(table));
        if (number < STOCK_TABLES)
            insert_piece(o, (piece){table, number + 1});
    }
    for (size_t i = 0; i < parsed->scan_count; i++)
        insert_piece(o, (piece){parsed->scans[i].data, PIECE_SCAN});
}

bool claim_scan(outline *o, size_t start, span *place)
{
    for (piece *p = o->pieces; p < o->pieces + o->piece_count; p++) {
        if (p->kind == PIECE_SCAN && p->place.start == start) {
            *place = p->place;
            memmove(p, p + 1, (size_t)(o->pieces + --o->piece_count - p) * sizeof *p);
            return true;
        }
    }
    return false;
}

/* The size is not known beforehand, so the bytes move up to make room for it. */
void put_compressed(byte_sink *payload, void *scratch, const uint8_t *bytes, size_t size)
{
    size_t coded_size = 0;
    uint8_t digits[MAX_NUMBER_SIZE];
    byte_sink number = {digits, digits + sizeof digits, false};
    const size_t room = (size_t)(payload->end - payload->next);
    const bool fits = metadata_encode(scratch, bytes, size, payload->next, room, &coded_size);
    put_number(&number, coded_size);
    const size_t number_size = (size_t)(number.next - digits);
    if (!fits || number_size > room - coded_size) {
        payload->is_full = true;
        return;
    }
    memmove(payload->next + number_size, payload->next, coded_size);
    put_bytes(payload, digits, number_size);
    payload->next += coded_size;
}

bool take_compressed(byte_source *payload, void *scratch, uint8_t *bytes, size_t size)
{
    const byte_source coded = take_bytes(payload, take_number(payload, SIZE_MAX));
    return !coded.has_failed && metadata_decode(scratch, coded.next, bytes_left(&coded), bytes, size);
}

/* The gap before piece i, or with i as the number of pieces, the one behind the last. */
static span gap_before(const outline *o, size_t i, size_t file_size)
{
    return (span){i > 0 ? o->pieces[i - 1].place.end : 0,
                  i < o->piece_count ? o->pieces[i].place.start : file_size};
}

void write_outline(const outline *o, const uint8_t *file, size_t file_size, byte_sink *notes)
{
    put_number(notes, o->image_count - 1);
    for (size_t i = 1; i < o->image_count; i++)
        put_number(notes, o->image_starts[i]);
    put_number(notes, o->piece_count);
    for (size_t i = 0; i < o->piece_count; i++) {
        put_number(notes, size_of(gap_before(o, i, file_size)));
        put_number(notes, o->pieces[i].kind);
        if (o->pieces[i].kind == PIECE_SCAN)
            put_number(notes, size_of(o->pieces[i].place));
    }
    for (size_t i = 0; i <= o->piece_count; i++) {
        const span gap = gap_before(o, i, file_size);
        if (size_of(gap) <= MAX_SHORT_GAP)
            put_bytes(notes, file + gap.start, size_of(gap));
    }
}

void write_long_gaps(const outline *o, const uint8_t *file, size_t file_size, void *scratch,
                     byte_sink *payload)
{
    for (size_t i = 0; i <= o->piece_count; i++) {
        const span gap = gap_before(o, i, file_size);
        if (size_of(gap) > MAX_SHORT_GAP)
            put_compressed(payload, scratch, file + gap.start, size_of(gap));
    }
}

/* Reads a piece that lies in `rest`, and fills it in. */
static bool read_piece(piece *p, uint8_t *file, span rest, byte_source *notes)
{
    const size_t start = rest.start + (size_t)take_number(notes, size_of(rest));
    p->kind = (size_t)take_number(notes, STOCK_TABLES);
    if (p->kind == PIECE_SCAN) {
        p->place = (span){start, start + (size_t)take_number(notes, rest.end - start)};
        memset(file + start, 0, size_of(p->place));
        return !notes->has_failed;
    }
    uint8_t table[MAX_STOCK_TABLE_SIZE];
    p->place = (span){start, start + stock_table(p->kind - 1, table)};
    if (p->place.end > rest.end)
        return false;
    memcpy(file + start, table, size_of(p->place));
    return true;
}

static bool read_gap(uint8_t *file, span gap, byte_source *notes, void *scratch, byte_source *payload)
{
    if (size_of(gap) > MAX_SHORT_GAP)
        return take_compressed(payload, scratch, file + gap.start, size_of(gap));
    const byte_source bytes = take_bytes(notes, size_of(gap));
    memcpy(file + gap.start, bytes.next, bytes_left(&bytes));
    return !notes->has_failed;
}

bool read_outline(outline *o, uint8_t *file, size_t file_size, byte_source *notes, void *scratch,
                  byte_source *payload)
{
    o->image_count = (size_t)take_number(notes, MAX_IMAGES - 1) + 1;
    o->image_starts[0] = 0;
    for (size_t i = 1; i < o->image_count; i++)
        o->image_starts[i] = (size_t)take_number(notes, file_size);
    o->piece_count = (size_t)take_number(notes, MAX_PIECES);
    for (size_t i = 0; i < o->piece_count; i++) {
        const span rest = {i > 0 ? o->pieces[i - 1].place.end : 0, file_size};
        if (!read_piece(&o->pieces[i], file, rest, notes))
            return false;
    }
    for (size_t i = 0; i <= o->piece_count; i++) {
        if (!read_gap(file, gap_before(o, i, file_size), notes, scratch, payload))
            return false;
    }
    return true;
}
