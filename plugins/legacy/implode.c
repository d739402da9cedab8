/* Implode (APPNOTE 5.3) is LZ77 with fixed prefix codes for lengths, for the high bits of distances
 * and perhaps for literals. Its "Shannon-Fano" codes are canonical codes with each bit inverted.
 *
 * They are read a bit at a time, from the number of codes of each length. Entries are from the days
 * of floppy disks, and too small to pay for a lookup table. */
#include "plugins/legacy/channel.h"
#include "plugins/legacy/legacy.h"

enum { FLAG_LARGE_WINDOW = 2, FLAG_LITERAL_CODE = 4 }; /* APPNOTE 4.4.4 */
enum { MAX_BITS = 16, LITERALS = 256, COPY_SYMBOLS = 64, LONG_COPY = COPY_SYMBOLS - 1 };

typedef struct prefix_code {
    uint16_t counts[MAX_BITS + 1];
    uint8_t symbols[LITERALS]; /* by length, and then by value */
} prefix_code;

typedef struct implode {
    channel ends;
    prefix_code literals;
    prefix_code lengths;
    prefix_code distances;
} implode;

_Static_assert(sizeof(implode) <= LEGACY_WORKSPACE_SIZE, "the state must fit the workspace");

/* 5.3.7: a count of bytes, and in each a bit length and how often it repeats, all less one. */
static bool read_bit_lengths(channel *ends, uint8_t *bit_lengths, size_t symbols)
{
    size_t known = 0;
    for (unsigned runs = channel_read(ends, 8) + 1; runs > 0; runs--) {
        const unsigned bit_length = channel_read(ends, 4) + 1;
        for (unsigned repeats = channel_read(ends, 4) + 1; repeats > 0; repeats--) {
            if (known == symbols)
                return false;
            bit_lengths[known++] = (uint8_t)bit_length;
        }
    }
    return known == symbols;
}

static void read_code(channel *ends, prefix_code *code, size_t symbols)
{
    uint8_t bit_lengths[LITERALS];
    if (!read_bit_lengths(ends, bit_lengths, symbols)) {
        channel_damaged(ends, "a code has the wrong number of symbols");
        return;
    }
    size_t sorted = 0;
    uint32_t space = 0;
    for (unsigned bits = 1; bits <= MAX_BITS; bits++) {
        const size_t before = sorted;
        for (size_t symbol = 0; symbol < symbols; symbol++) {
            if (bit_lengths[symbol] == bits)
                code->symbols[sorted++] = (uint8_t)symbol;
        }
        code->counts[bits] = (uint16_t)(sorted - before);
        space += (uint32_t)code->counts[bits] << (MAX_BITS - bits);
    }
    if (space != 1U << MAX_BITS)
        channel_damaged(ends, "the bit lengths make no complete code");
}

/* The code is complete, so any bits lead to a symbol within MAX_BITS. */
static unsigned read_symbol(channel *ends, const prefix_code *code)
{
    unsigned shorter = 0; /* how many symbols have fewer bits */
    unsigned rank = 0;    /* among the bit strings of this length that no shorter code starts */
    for (unsigned bits = 1;; bits++) {
        rank = rank << 1 | (channel_read(ends, 1) ^ 1);
        if (rank < code->counts[bits])
            return code->symbols[shorter + rank];
        rank -= code->counts[bits];
        shorter += code->counts[bits];
    }
}

static void expand_copy(implode *state, unsigned low_bits, unsigned min_length)
{
    channel *ends = &state->ends;
    const unsigned low = channel_read(ends, low_bits);
    const unsigned distance = (read_symbol(ends, &state->distances) << low_bits | low) + 1;
    unsigned length = read_symbol(ends, &state->lengths);
    if (length == LONG_COPY)
        length += channel_read(ends, 8);
    channel_copy(ends, distance, length + min_length);
}

pleat_status implode_decode(pleat_call *call, pleat_io *io)
{
    const bool coded_literals = (io->zip_flags & FLAG_LITERAL_CODE) != 0;
    const unsigned low_bits = (io->zip_flags & FLAG_LARGE_WINDOW) != 0 ? 7 : 6;
    const unsigned min_length = coded_literals ? 3 : 2;
    implode *state = call->workspace;
    channel *ends = &state->ends;
    channel_open(ends, call, io);
    if (channel_is_open(ends)) {
        if (coded_literals)
            read_code(ends, &state->literals, LITERALS);
        read_code(ends, &state->lengths, COPY_SYMBOLS);
        read_code(ends, &state->distances, COPY_SYMBOLS);
    }

    while (channel_is_open(ends)) {
        if (channel_read(ends, 1) == 0)
            expand_copy(state, low_bits, min_length);
        else if (coded_literals)
            channel_write(ends, (uint8_t)read_symbol(ends, &state->literals));
        else
            channel_write(ends, (uint8_t)channel_read(ends, 8));
    }
    return channel_close(ends);
}
