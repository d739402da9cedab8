/* Guesses where a block ends, by looking for the signature of the next.
 *
 * A signature may begin at any bit, and always covers five whole bytes. So it is enough to look at
 * two neighbouring bytes in every four, and a table tells at which bits of a signature each could
 * stand. The same 48 bits may also occur inside a block. Then the guess is wrong, both halves fail
 * to decode as parts, and the block is decoded in sequence. */
#include "plugins/bzip2/bit_source.h"
#include "plugins/bzip2/stream.h"

enum { STRIDE = 4 };

static bool is_signature_at(const uint8_t *coded, size_t size, size_t bit)
{
    const bit_source source = {.bytes = coded, .size = size, .position = bit};
    return peek_bits(&source) >> (64 - MAGIC_BITS) == BLOCK_MAGIC;
}

/* Returns the bit at which a signature begins, from the bit `from` on, or else the end. */
static size_t find_signature(const uint8_t *coded, size_t size, size_t from)
{
    /* Bit k of places[b] says that the byte b occurs k bits into the signature. */
    uint64_t places[256] = {0};
    for (unsigned place = 0; place + 8 <= MAGIC_BITS; place++)
        places[(uint8_t)(BLOCK_MAGIC >> (MAGIC_BITS - 8 - place))] |= UINT64_C(1) << place;
    for (size_t at = from / 8; at + 1 < size; at += STRIDE) {
        uint64_t fits = places[coded[at]] & places[coded[at + 1]] >> 8;
        for (; UNLIKELY(fits != 0); fits &= fits - 1) {
            const size_t place = (size_t)__builtin_ctzll(fits);
            if (8 * at >= from + place && is_signature_at(coded, size, 8 * at - place))
                return 8 * at - place;
        }
    }
    return 8 * size;
}

/* A stream's last block thus takes in its trailer, and the header of a stream that follows. */
pleat_status bzip2_measure_part(pleat_call *call, pleat_part *part, const uint8_t *coded,
                                size_t available)
{
    const size_t size = available < PLEAT_PART_WINDOW ? available : PLEAT_PART_WINDOW;
    if (!is_signature_at(coded, size, part->first_bit))
        return pleat_fail(call, PLEAT_DAMAGED, "no block begins here");
    part->bits = find_signature(coded, size, part->first_bit + MAGIC_BITS) - part->first_bit;
    part->raw_size = MAX_BLOCK_SIZE;
    part->workspace_size = bzip2_decoder_workspace(PLEAT_DECODE_STREAM, 0);
    return PLEAT_OK;
}
