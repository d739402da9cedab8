/* A stream codec with parts, for the tests of check-codec. Build it with -DFAULT=NAME.
 *
 * A part is a byte of length, that many bytes, and their sum. A zero ends the stream. */
#include "sdk/pleat_codec.h"

#include <stdbool.h>
#include <string.h>

enum { NO_FAULT, MEASURES_PAST_INPUT, MEASURES_TOO_LITTLE, GARBLES_A_PART, SKIPS_THE_SUM };
enum { FRAMING = 2, LONGEST = 255 };

#ifndef FAULT
#define FAULT NO_FAULT
#endif

static bool has(int fault)
{
    return fault == FAULT;
}

static uint8_t sum_of(const uint8_t *bytes, size_t size)
{
    uint8_t sum = 0;
    for (size_t i = 0; i < size; i++)
        sum += bytes[i];
    return sum;
}

static bool is_sound(const uint8_t *part)
{
    return sum_of(part + 1, part[0]) == part[part[0] + 1];
}

static pleat_status encode_piece(pleat_call *call, pleat_piece *piece, const uint8_t *raw,
                                 uint8_t *coded, size_t capacity)
{
    (void)call;
    if (capacity < piece->raw_size + (piece->raw_size / LONGEST + 2) * FRAMING)
        return PLEAT_NO_ROOM;
    uint8_t *to = coded;
    for (size_t at = 0; at < piece->raw_size; at += LONGEST) {
        const size_t size = piece->raw_size - at < LONGEST ? piece->raw_size - at : LONGEST;
        to[0] = (uint8_t)size;
        memcpy(to + 1, raw + at, size);
        to[size + 1] = sum_of(raw + at, size);
        to += size + FRAMING;
    }
    if ((piece->flags & PLEAT_PIECE_LAST) != 0)
        *to++ = 0;
    piece->coded_size = (size_t)(to - coded);
    return PLEAT_OK;
}

static pleat_status measure_part(pleat_call *call, pleat_part *part, const uint8_t *coded,
                                 size_t available)
{
    (void)call;
    part->raw_size = coded[has(MEASURES_PAST_INPUT) ? available : 0];
    part->bits = 8 * (part->raw_size + FRAMING);
    part->raw_size -= has(MEASURES_TOO_LITTLE);
    return PLEAT_OK;
}

static pleat_status decode_part(pleat_call *call, pleat_part *part, const uint8_t *coded,
                                uint8_t *raw)
{
    (void)part;
    memcpy(raw, coded + 1, coded[0]);
    raw[0] += has(GARBLES_A_PART);
    return has(SKIPS_THE_SUM) || is_sound(coded) ? PLEAT_OK
                                                 : pleat_fail(call, PLEAT_DAMAGED, "a wrong sum");
}

static pleat_status read_part(pleat_call *call, pleat_io *io)
{
    pleat_part part = {.size = sizeof part};
    const bool is_fetched = io->fetch_part != NULL && io->fetch_part(io, &part);
    const uint8_t *coded = io->next;
    if (!is_fetched && (io->end - coded < coded[0] + FRAMING || !is_sound(coded)))
        return pleat_fail(call, PLEAT_DAMAGED, "a part is cut short, or has a wrong sum");
    io->next += coded[0] + FRAMING;
    return io->write(io, is_fetched ? part.raw : coded + 1, coded[0]);
}

static pleat_status decode(pleat_call *call, pleat_io *io)
{
    pleat_status status;
    while ((status = io->refill(io)) == PLEAT_OK) {
        if (io->next == io->end)
            return pleat_fail(call, PLEAT_DAMAGED, "the stream ends early");
        if (*io->next == 0) {
            io->next++;
            break;
        }
        if ((status = read_part(call, io)) != PLEAT_OK)
            break;
    }
    return status;
}

static const pleat_stream_codec stream = {.size = sizeof stream,
                                          .decode = decode,
                                          .encode_piece = encode_piece,
                                          .measure_part = measure_part,
                                          .decode_part = decode_part};

static const pleat_codec faulty = {.size = sizeof faulty,
                                   .id = 17,
                                   .name = "faulty",
                                   .summary = "a toy with parts",
                                   .stream = &stream,
                                   .block_size = 1 << 14};

static const pleat_codec *const codecs[] = {&faulty, NULL};

const pleat_plugin pleat_plugin_v1 = {sizeof pleat_plugin_v1, PLEAT_ABI_VERSION, codecs, NULL,
                                      NULL};
