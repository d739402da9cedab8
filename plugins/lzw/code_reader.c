/* Eight codes make a group of whole bytes, and the width changes only between groups. A batch is
 * some groups of one width, so the place of each code is known without reading the one before, and
 * no bits are carried from batch to batch. */
#include "plugins/lzw/code_reader.h"

#include "plugins/common/bytes.h"

/* Reads up to eight bytes past the codes. Returns how many came before the first `stop`. */
static size_t unpack(const uint8_t *in, unsigned bits, size_t count, uint32_t stop, uint32_t *codes)
{
    const uint32_t mask = (1U << bits) - 1;
    for (size_t i = 0, position = 0; i < count; i += 2, position += 2 * bits) {
        const uint64_t pair = load_le64(in + position / 8) >> position % 8;
        const uint32_t first = (uint32_t)pair & mask;
        const uint32_t second = (uint32_t)(pair >> bits) & mask;
        codes[i] = first;
        codes[i + 1] = second;
        if (first == stop || second == stop)
            return first == stop ? i : i + 1;
    }
    return count;
}

/* For the code that the input ends in, so that only the zeros of the copy follow it. */
static bool is_zero_code(const uint8_t *in, size_t position)
{
    return load_le64(in + position / 8) >> position % 8 == 0;
}

size_t lzw_read_codes(lzw_code_reader *reader, const uint8_t *in, size_t size, lzw_batch *batch)
{
    uint8_t padded[LZW_BATCH_BYTES + sizeof(uint64_t)];
    if (size < sizeof padded) {
        memset(padded, 0, sizeof padded);
        in = memcpy(padded, in, size);
    } else {
        size = sizeof padded;
    }
    const unsigned bits = reader->width.bits;
    const size_t wanted =
        reader->width.codes_left < LZW_BATCH ? (size_t)reader->width.codes_left : LZW_BATCH;
    const size_t present = size * 8 / bits < wanted ? size * 8 / bits : wanted;
    const uint32_t stop = reader->dialect.has_clear ? LZW_CLEAR : LZW_NO_CODE;

    batch->count = unpack(in, bits, present, stop, batch->codes);
    batch->then_clear = batch->count < present;
    batch->cut_short = !batch->then_clear && present < wanted && size * 8 % bits >= 8 &&
                       !(reader->dialect.may_be_padded && is_zero_code(in, present * bits));
    memset(batch->codes + batch->count, 0, LZW_LOOKAHEAD * sizeof *batch->codes);
    if (batch->then_clear)
        reader->width = lzw_first_width(reader->dialect);
    else
        lzw_width_advance(&reader->width, reader->dialect, batch->count);

    const size_t spanned = batch->then_clear ? batch->count + 1 : wanted;
    const size_t taken = (spanned + LZW_GROUP - 1) / LZW_GROUP * bits;
    return taken < size ? taken : size;
}
