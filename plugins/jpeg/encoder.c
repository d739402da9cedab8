/* Codes the file's image, and then any others that it finds in the metadata or behind it: the EXIF
 * thumbnail, previews, gain maps. One of those that cannot be coded, or would
 * grow, stays a part of its gap. */
#include "plugins/jpeg/codec.h"
#include "plugins/jpeg/rows.h"
#include "plugins/jpeg/syntax/segments.h"

/* A failed try may have read all the rest of the file, so their number is limited. */
enum { MAX_FAILURES = 16 };

typedef struct encoder {
    const loops *inner;
    const uint8_t *file;
    file_state *state;
    arena memory;
    surprise_log log;
    byte_sink payload;
    unsigned failures;
} encoder;

/* Codes the image at the start of `within` and returns its end, or takes that back and returns 0.
 * A payload that has run out of room stays so, or its bytes would depend on the capacity. */
static size_t try_image(encoder *e, span within)
{
    image *parsed = &e->state->parsed;
    surprise_log log = e->log;
    byte_sink payload = e->payload;
    const bool is_coded = image_parse(parsed, e->file, within) &&
                          has_room_for(&e->state->outline, parsed) &&
                          encode_image(e->inner, e->memory, parsed, e->file, &log, &payload);
    e->payload.is_full = payload.is_full;
    const bool is_first = within.start == 0;
    if (!is_coded ||
        (!is_first && (size_t)(payload.next - e->payload.next) >= parsed->end - within.start)) {
        e->failures++;
        return 0;
    }
    add_image(&e->state->outline, parsed, within.start, e->file);
    e->log = log;
    e->payload = payload;
    return parsed->end;
}

/* Codes the next image that `rest` holds, and takes all up to its end off. */
static bool code_next_image(encoder *e, span *rest, span *found)
{
    while (e->failures < MAX_FAILURES) {
        rest->start = find_image_start(e->file, *rest);
        if (rest->start == rest->end)
            break;
        *found = (span){rest->start, try_image(e, *rest)};
        rest->start = found->end != 0 ? found->end : rest->start + MARKER_SIZE;
        if (found->end != 0)
            return true;
    }
    return false;
}

/* Codes the images in the metadata segments before the first scan of one that has been coded. */
static void code_thumbnails(encoder *e, span whole)
{
    whole.start += MARKER_SIZE;
    segment next;
    while (next_segment(e->file, &whole, &next) == SEGMENT_FOUND && next.marker != MARKER_SOS) {
        span thumbnail;
        while (is_metadata(next.marker) && code_next_image(e, &next.body, &thumbnail))
            continue;
    }
}

static bool code_images(encoder *e, size_t file_size)
{
    span whole = {0, try_image(e, (span){0, file_size})};
    if (whole.end == 0)
        return false;
    span rest = {whole.end, file_size};
    do
        code_thumbnails(e, whole);
    while (code_next_image(e, &rest, &whole));
    return true;
}

static void write_the_rest(encoder *e, size_t file_size)
{
    uint8_t *start = e->state->notes;
    byte_sink notes = {e->log.list.next, start + MAX_NOTES_SIZE, false};
    write_outline(&e->state->outline, e->file, file_size, &notes);
    put_number(&e->payload, (size_t)(e->log.list.next - start));
    put_number(&e->payload, (size_t)(notes.next - e->log.list.next));
    put_compressed(&e->payload, e->memory.next, start, (size_t)(notes.next - start));
    write_long_gaps(&e->state->outline, e->file, file_size, e->memory.next, &e->payload);
}

pleat_status jpeg_encode(pleat_call *call, const uint8_t *raw, size_t raw_size, uint8_t *coded,
                         size_t capacity, size_t *coded_size)
{
    if (capacity < PAYLOAD_HEADER_SIZE)
        return PLEAT_NO_ROOM;
    file_state *state = call->workspace;
    state->outline.image_count = state->outline.piece_count = 0;
    encoder e = {
        .inner = loops_for(call),
        .file = raw,
        .state = state,
        .memory = {(uint8_t *)(state + 1)},
        .log = {.list = {state->notes, state->notes + MAX_SURPRISES_SIZE, false}},
        .payload = {coded + PAYLOAD_HEADER_SIZE, coded + capacity, false},
    };
    if (!code_images(&e, raw_size))
        return pleat_fail(call, PLEAT_DECLINED,
                          e.payload.is_full ? "the payload does not fit"
                                            : "not a whole JPEG image of a kind that is coded");

    coded[0] = JPEG_VERSION;
    store_le32(coded + STREAM_SIZE_OFFSET,
               (uint32_t)(e.payload.next - coded - PAYLOAD_HEADER_SIZE));
    write_the_rest(&e, raw_size);
    *coded_size = (size_t)(e.payload.next - coded);
    return e.payload.is_full ? PLEAT_NO_ROOM : PLEAT_OK;
}
