#include "plugins/deflate/parts.h"

#include "plugins/common/payload.h"

enum {
    MIN_CODED_SIZE = 4 << 10, /* a smaller part is not worth a job */
    MAX_RAW_SIZE = 2 << 20,   /* the largest of pleat's usual pieces */
    MAX_CODED_SIZE = MAX_RAW_SIZE + (4 << 10)
};

/* The size of an empty stored block, and its complement: RFC 1951, 3.2.4. */
static const uint8_t flush_mark[] = {0x00, 0x00, 0xFF, 0xFF};

pleat_status measure_part(pleat_call *call, pleat_part *part, const uint8_t *coded,
                          size_t available)
{
    const size_t size = available < MAX_CODED_SIZE ? available : MAX_CODED_SIZE;
    for (size_t end = MIN_CODED_SIZE; end < size;) {
        const uint8_t *const last = memchr(coded + end, 0xFF, size - end);
        if (last == NULL)
            break;
        end = (size_t)(last - coded) + 1;
        if (memcmp(coded + end - sizeof flush_mark, flush_mark, sizeof flush_mark) == 0) {
            part->bits = 8 * (uint64_t)end;
            part->raw_size = MAX_RAW_SIZE;
            part->workspace_size = sizeof(decode_tables);
            return PLEAT_OK;
        }
    }
    return pleat_fail(call, size < MAX_CODED_SIZE ? PLEAT_NO_ROOM : PLEAT_UNSUPPORTED,
                      "no flush point follows");
}

pleat_status decode_part(pleat_call *call, pleat_part *part, const uint8_t *coded, uint8_t *raw)
{
    inflater state = inflater_start(DIALECT_DEFLATE, call, call->workspace, raw, part->raw_size);
    state.reader = bit_reader_start(coded, (size_t)(part->bits / 8));
    do {
        if (inflate_block(&state) == INFLATE_FAILED || state.is_last_block)
            return pleat_fail(call, PLEAT_UNSUPPORTED, "the part must be decoded in sequence");
    } while (!has_no_bits_left(&state.reader));
    part->raw_size = (size_t)(state.out - raw);
    return part->raw_size >= WINDOW_SIZE
               ? PLEAT_OK
               : pleat_fail(call, PLEAT_UNSUPPORTED, "the part does not fill a window");
}

pleat_status deliver_parts(part_backoff *backoff, pleat_io *io, uint8_t *window)
{
    /* Ask twice in a row, since the host leaves the first part that it finds to the codec. */
    const uint64_t round = backoff->misses++ / 2;
    if (!host_decodes_parts(io) || (round & (round - 1)) != 0)
        return PLEAT_OK;
    for (;;) {
        pleat_part part = {.size = sizeof part};
        if (!io->fetch_part(io, &part))
            return PLEAT_OK;
        backoff->misses = 0;
        io->next += part.bits / 8;
        memcpy(window, part.raw + part.raw_size - WINDOW_SIZE, WINDOW_SIZE);
        const pleat_status status = io->write(io, part.raw, part.raw_size);
        if (status != PLEAT_OK)
            return status;
    }
}
