/* Both directions run this parser: the encoder on the file, and the decoder on its output, where
 * all is in place by then but the entropy-coded data. So they agree on the scans, and the payload
 * need not describe them. */
#include "plugins/jpeg/syntax/image.h"

#include "plugins/common/bytes.h"

enum { TABLE_SLOTS = 4, HUFFMAN_CLASSES = 2, MAX_SYMBOLS = 256, SAMPLE_BITS = 8 };
enum { FRAME_HEADER_SIZE = 6, FRAME_COMPONENT_SIZE = 3 };                   /* B.2.2 */
enum { SCAN_HEADER_SIZE = 1, SCAN_MEMBER_SIZE = 2, SCAN_TRAILER_SIZE = 3 }; /* B.2.3 */

/* A block takes at least a bit, for its DC coefficient. In the other scans of a progressive image
 * it may take nothing, so the number of times that scans visit a block has a limit of its own. */
enum { MAX_BLOCKS_PER_BYTE = 8, MAX_VISITS_PER_BYTE = 64 };

/* The definitions that are in force. */
typedef struct parser {
    const uint8_t *file;
    image *parsed;
    const uint8_t *huffman[HUFFMAN_CLASSES][TABLE_SLOTS];
    bool has_quantiser[TABLE_SLOTS];
    uint16_t quantisers[TABLE_SLOTS][BLOCK_SIZE];
    size_t restart_interval;
} parser;

static unsigned high_nibble(uint8_t byte)
{
    return byte >> 4;
}

static unsigned low_nibble(uint8_t byte)
{
    return byte & 15;
}

static size_t divide_up(size_t dividend, size_t divisor)
{
    return (dividend + divisor - 1) / divisor;
}

static void list_table(image *parsed, span content)
{
    if (parsed->table_count < MAX_LISTED_TABLES)
        parsed->tables[parsed->table_count++] = content;
}

/* Returns the number of symbols, or more than MAX_SYMBOLS if there are not codes enough. */
static size_t count_symbols(const uint8_t counts[MAX_CODE_LENGTH])
{
    size_t symbols = 0;
    size_t codes = 0;
    for (size_t i = 0; i < MAX_CODE_LENGTH; i++) {
        symbols += counts[i];
        codes = 2 * codes + counts[i];
    }
    return codes <= 1 << MAX_CODE_LENGTH ? symbols : SIZE_MAX;
}

static bool parse_huffman_tables(parser *p, span body)
{
    while (body.start < body.end) {
        const unsigned class = high_nibble(p->file[body.start]);
        const unsigned slot = low_nibble(p->file[body.start++]);
        if (class >= HUFFMAN_CLASSES || slot >= TABLE_SLOTS ||
            body.end - body.start < MAX_CODE_LENGTH)
            return false;
        const size_t symbols = count_symbols(p->file + body.start);
        if (symbols > MAX_SYMBOLS || MAX_CODE_LENGTH + symbols > body.end - body.start)
            return false;
        const span content = {body.start, body.start + MAX_CODE_LENGTH + symbols};
        p->huffman[class][slot] = p->file + content.start;
        list_table(p->parsed, content);
        body.start = content.end;
    }
    return true;
}

static bool parse_quantisers(parser *p, span body)
{
    while (body.start < body.end) {
        const size_t width = high_nibble(p->file[body.start]) + 1;
        const unsigned slot = low_nibble(p->file[body.start++]);
        if (width > 2 || slot >= TABLE_SLOTS || body.end - body.start < width * BLOCK_SIZE)
            return false;
        const uint8_t *steps = p->file + body.start;
        for (size_t k = 0; k < BLOCK_SIZE; k++)
            p->quantisers[slot][k] = width == 1 ? steps[k] : load_be16(steps + 2 * k);
        p->has_quantiser[slot] = true;
        list_table(p->parsed, (span){body.start, body.start + width * BLOCK_SIZE});
        body.start += width * BLOCK_SIZE;
    }
    return true;
}

/* A.1.1 and A.2. Returns false if a row is beyond the codec's limits. */
static bool lay_out_blocks(image *parsed, size_t width, size_t height)
{
    size_t mcu_width = BLOCK_SIDE;
    size_t mcu_height = BLOCK_SIDE;
    for (size_t i = 0; i < parsed->component_count; i++) {
        const component *c = &parsed->components[i];
        if (mcu_width < c->horizontal * BLOCK_SIDE)
            mcu_width = c->horizontal * BLOCK_SIDE;
        if (mcu_height < c->vertical * BLOCK_SIDE)
            mcu_height = c->vertical * BLOCK_SIDE;
    }
    parsed->mcu_columns = divide_up(width, mcu_width);
    parsed->mcu_rows = divide_up(height, mcu_height);

    size_t columns = 0;
    size_t row_blocks = 0;
    for (size_t i = 0; i < parsed->component_count; i++) {
        component *c = &parsed->components[i];
        c->columns = parsed->mcu_columns * c->horizontal;
        c->own_columns = divide_up(width * c->horizontal, mcu_width);
        c->own_rows = divide_up(height * c->vertical, mcu_height);
        columns += c->columns;
        row_blocks += c->columns * c->vertical;
    }
    return columns <= MAX_COLUMNS && row_blocks <= MAX_ROW_BLOCKS;
}

static bool parse_component(component *c, const uint8_t *fields, bool is_alone)
{
    c->id = fields[0];
    c->horizontal = high_nibble(fields[1]);
    c->vertical = low_nibble(fields[1]);
    c->quantiser_slot = fields[2];
    memset(c->lowest_bit, -1, sizeof c->lowest_bit);
    if (c->horizontal == 0 || c->horizontal > MAX_SAMPLING || c->vertical == 0 ||
        c->vertical > MAX_SAMPLING || c->quantiser_slot >= TABLE_SLOTS)
        return false;
    if (is_alone)
        c->horizontal = c->vertical = 1;
    return true;
}

static bool parse_frame(image *parsed, const uint8_t *file, segment frame)
{
    const uint8_t *fields = file + frame.body.start;
    const size_t size = frame.body.end - frame.body.start;
    if (size < FRAME_HEADER_SIZE)
        return false;
    const size_t height = load_be16(fields + 1);
    const size_t width = load_be16(fields + 3);
    const size_t count = fields[5];
    if (fields[0] != SAMPLE_BITS || height == 0 || width == 0 || count == 0 ||
        count > MAX_COMPONENTS || size != FRAME_HEADER_SIZE + count * FRAME_COMPONENT_SIZE)
        return false;
    parsed->is_progressive = frame.marker == MARKER_SOF_PROGRESSIVE;
    parsed->component_count = count;
    for (size_t i = 0; i < count; i++) {
        const uint8_t *own = fields + FRAME_HEADER_SIZE + i * FRAME_COMPONENT_SIZE;
        if (!parse_component(&parsed->components[i], own, count == 1))
            return false;
    }
    return lay_out_blocks(parsed, width, height);
}

/* Decoders ignore these fields in a sequential scan, and some cameras fill them with zeros. */
static bool parse_band(scan *s, const uint8_t *fields, bool is_progressive)
{
    if (!is_progressive) {
        s->kind = SCAN_SEQUENTIAL;
        s->first = 1;
        s->last = BLOCK_SIZE - 1;
        return true;
    }
    const unsigned high_bit = high_nibble(fields[2]);
    s->first = fields[0];
    s->last = fields[1];
    s->low_bit = low_nibble(fields[2]);
    if (s->low_bit > MAX_POINT_TRANSFORM || (high_bit != 0 && high_bit != s->low_bit + 1))
        return false;
    if (s->first == 0) {
        s->kind = high_bit == 0 ? SCAN_DC_FIRST : SCAN_DC_REFINEMENT;
        return s->last == 0;
    }
    s->kind = high_bit == 0 ? SCAN_AC_FIRST : SCAN_AC_REFINEMENT;
    return s->first <= s->last && s->last < BLOCK_SIZE && s->member_count == 1;
}

/* G.1.1.1: each bit of a coefficient is in one scan, and they come from the highest down. */
static bool record_progress(component *c, const scan *s)
{
    const bool refines = s->kind == SCAN_DC_REFINEMENT || s->kind == SCAN_AC_REFINEMENT;
    for (unsigned k = s->kind == SCAN_SEQUENTIAL ? 0 : s->first; k <= s->last; k++) {
        if (c->lowest_bit[k] != (refines ? (int)s->low_bit + 1 : -1))
            return false;
        c->lowest_bit[k] = (int8_t)s->low_bit;
    }
    return true;
}

/* `from` is the first component that it may be, since members keep the frame's order. */
static bool parse_member(parser *p, const scan *s, scan_member *member, const uint8_t *fields,
                         size_t from)
{
    image *parsed = p->parsed;
    while (from < parsed->component_count && parsed->components[from].id != fields[0])
        from++;
    const unsigned dc_slot = high_nibble(fields[1]);
    const unsigned ac_slot = low_nibble(fields[1]);
    if (from == parsed->component_count || dc_slot >= TABLE_SLOTS || ac_slot >= TABLE_SLOTS)
        return false;
    member->component = from;
    component *c = &parsed->components[from];
    if (s->kind == SCAN_SEQUENTIAL || s->kind == SCAN_DC_FIRST) {
        member->dc_table = p->huffman[0][dc_slot];
        if (member->dc_table == NULL || !p->has_quantiser[c->quantiser_slot])
            return false;
        memcpy(c->quantiser, p->quantisers[c->quantiser_slot], sizeof c->quantiser);
    }
    if (s->last > 0) {
        member->ac_table = p->huffman[1][ac_slot];
        if (member->ac_table == NULL)
            return false;
    }
    return record_progress(c, s);
}

/* Takes the scan's data off `rest`. */
static bool parse_scan(parser *p, span body, span *rest)
{
    image *parsed = p->parsed;
    const uint8_t *fields = p->file + body.start;
    const size_t count = body.start < body.end ? fields[0] : 0;
    const size_t band_offset = SCAN_HEADER_SIZE + count * SCAN_MEMBER_SIZE;
    if (count == 0 || count > parsed->component_count || parsed->scan_count == MAX_SCANS ||
        body.end - body.start != band_offset + SCAN_TRAILER_SIZE)
        return false;
    scan *s = &parsed->scans[parsed->scan_count++];
    *s = (scan){.member_count = count, .restart_interval = p->restart_interval};
    if (!parse_band(s, fields + band_offset, parsed->is_progressive))
        return false;

    size_t mcu_blocks = 0;
    for (size_t i = 0; i < count; i++) {
        if (!parse_member(p, s, &s->members[i], fields + SCAN_HEADER_SIZE + i * SCAN_MEMBER_SIZE,
                          i > 0 ? s->members[i - 1].component + 1 : 0))
            return false;
        const component *c = &parsed->components[s->members[i].component];
        mcu_blocks += c->horizontal * c->vertical;
    }
    s->data = (span){rest->start, end_of_scan(p->file, *rest)};
    rest->start = s->data.end;
    return count == 1 || mcu_blocks <= MAX_MCU_BLOCKS;
}

static bool is_frame(unsigned marker)
{
    return marker >= MARKER_SOF_BASELINE && marker <= MARKER_SOF_PROGRESSIVE;
}

static bool parse_segment(parser *p, segment next, span *rest)
{
    switch (next.marker) {
    case MARKER_DHT:
        return parse_huffman_tables(p, next.body);
    case MARKER_DQT:
        return parse_quantisers(p, next.body);
    case MARKER_SOS:
        return parse_scan(p, next.body, rest);
    case MARKER_DRI:
        if (next.body.end - next.body.start != sizeof(uint16_t))
            return false;
        p->restart_interval = load_be16(p->file + next.body.start);
        return true;
    default:
        if (is_frame(next.marker))
            return p->parsed->component_count == 0 && parse_frame(p->parsed, p->file, next);
        return is_metadata(next.marker);
    }
}

static uint64_t own_blocks(const component *c)
{
    return (uint64_t)c->own_columns * c->own_rows;
}

/* Whether the scans hold every component, and are long enough to bound the work by. */
static bool is_backed(const image *parsed)
{
    uint64_t blocks = 0;
    for (size_t i = 0; i < parsed->component_count; i++) {
        if (parsed->components[i].lowest_bit[0] < 0)
            return false;
        blocks += own_blocks(&parsed->components[i]);
    }
    uint64_t bytes = 0;
    uint64_t visits = 0;
    size_t refinements = 0;
    for (const scan *s = parsed->scans; s < parsed->scans + parsed->scan_count; s++) {
        bytes += s->data.end - s->data.start;
        refinements += s->kind == SCAN_AC_REFINEMENT;
        for (size_t i = 0; i < s->member_count; i++)
            visits += own_blocks(&parsed->components[s->members[i].component]);
    }
    return blocks > 0 && blocks <= MAX_BLOCKS_PER_BYTE * bytes &&
           visits <= MAX_VISITS_PER_BYTE * bytes && refinements <= MAX_AC_REFINEMENTS;
}

/* Sets up to parse the segments after the SOI marker. */
static parser start_parser(image *parsed, const uint8_t *file, span *rest)
{
    parsed->component_count = parsed->scan_count = parsed->table_count = 0;
    rest->start += MARKER_SIZE;
    return (parser){.file = file, .parsed = parsed};
}

bool image_parse(image *parsed, const uint8_t *file, span within)
{
    if (!is_image_start(file, within))
        return false;
    parser p = start_parser(parsed, file, &within);
    segment next;
    while (next_segment(file, &within, &next) == SEGMENT_FOUND) {
        if (next.marker == MARKER_EOI) {
            parsed->end = within.start;
            return is_backed(parsed);
        }
        if (!parse_segment(&p, next, &within))
            return false;
    }
    return false;
}

bool image_may_parse(const uint8_t *head, size_t head_size)
{
    span rest = {0, head_size};
    if (!is_image_start(head, rest))
        return false;
    image parsed;
    parser p = start_parser(&parsed, head, &rest);
    while (parsed.scan_count == 0) {
        segment next;
        const segment_status status = next_segment(head, &rest, &next);
        if (status != SEGMENT_FOUND)
            return status == SEGMENT_CUT_SHORT;
        if (!parse_segment(&p, next, &rest))
            return false;
    }
    return true;
}
