/* Puts all of the file in place but its scans' data. Then it parses each image there, as the
 * encoder did, and fills in its scans. */
#include "plugins/jpeg/codec.h"
#include "plugins/jpeg/rows.h"

/* Gives each scan the piece that it is to fill. No piece serves twice, and a scan is little more
 * than its piece, so the work that the images claim is backed by the file's size. */
static bool place_scans(outline *o, image *parsed)
{
    for (scan *s = parsed->scans; s < parsed->scans + parsed->scan_count; s++) {
        span place;
        if (!claim_scan(o, s->data.start, &place) || place.end > s->data.end ||
            s->data.end - place.end > MAX_LEFTOVER)
            return false;
        s->data = place;
    }
    return true;
}

static bool has_unclaimed_scan(const outline *o)
{
    for (size_t i = 0; i < o->piece_count; i++) {
        if (o->pieces[i].kind == PIECE_SCAN)
            return true;
    }
    return false;
}

static pleat_status decode_images(pleat_call *call, byte_source stream, byte_source surprises,
                                  uint8_t *raw, size_t raw_size)
{
    file_state *state = call->workspace;
    const arena memory = {(uint8_t *)(state + 1)};
    surprise_replay replay = start_replay(surprises);
    for (size_t i = 0; i < state->outline.image_count; i++) {
        const span within = {state->outline.image_starts[i], raw_size};
        if (!image_parse(&state->parsed, raw, within) ||
            !place_scans(&state->outline, &state->parsed))
            return pleat_fail(call, PLEAT_DAMAGED, "an image's marker segments are invalid");
        if (!decode_image(loops_for(call), memory, &state->parsed, raw, &replay, &stream))
            return pleat_fail(call, PLEAT_DAMAGED, "the coefficients do not fit their scans");
    }
    if (!is_used_up(&stream) || !is_replay_over(&replay) || has_unclaimed_scan(&state->outline))
        return pleat_fail(call, PLEAT_DAMAGED, "the payload goes on after the last image");
    return PLEAT_OK;
}

pleat_status jpeg_decode(pleat_call *call, const uint8_t *coded, size_t coded_size, uint8_t *raw,
                         size_t raw_size)
{
    if (coded_size > 0 && coded[0] > JPEG_VERSION)
        return pleat_fail(call, PLEAT_UNSUPPORTED, "the payload is of a newer version");
    if (coded_size < PAYLOAD_HEADER_SIZE || coded[0] != JPEG_VERSION)
        return pleat_fail(call, PLEAT_DAMAGED, "the payload's header is invalid");

    file_state *state = call->workspace;
    void *scratch = state + 1;
    byte_source payload = {coded + PAYLOAD_HEADER_SIZE, coded + coded_size, false};
    const byte_source stream = take_bytes(&payload, load_le32(coded + STREAM_SIZE_OFFSET));
    const size_t surprises_size = (size_t)take_number(&payload, MAX_SURPRISES_SIZE);
    const size_t notes_size = surprises_size + (size_t)take_number(&payload, MAX_OUTLINE_SIZE);
    byte_source notes = {state->notes, state->notes + notes_size, false};
    const byte_source surprises = take_bytes(&notes, surprises_size);
    if (!take_compressed(&payload, scratch, state->notes, notes_size) ||
        !read_outline(&state->outline, raw, raw_size, &notes, scratch, &payload) ||
        !is_used_up(&notes) || !is_used_up(&payload))
        return pleat_fail(call, PLEAT_DAMAGED, "the file's outline is invalid");
    return decode_images(call, stream, surprises, raw, raw_size);
}
