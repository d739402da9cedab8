#include "formats/streams/lzop.h"

#include "formats/base/big_endian.h"
#include "formats/base/crc32.h"
#include "formats/streams/lzo.h"

/* The header from its version on, as every lzop since 0.94 writes it. The name follows. */
enum { MAGIC_SIZE = 9, METHOD_AT = 6, FLAGS_AT = 8, NAME_LENGTH_AT = 24, FIELD_SIZE = 4 };
enum { OLDEST_VERSION = 0x0940, LAST_LZO1X_METHOD = 3, MAX_BLOCK = 64 << 20 };
enum {
    RAW_ADLER = 1,
    CODED_ADLER = 2,
    EXTRA_FIELD = 0x40,
    RAW_CRC = 0x100,
    CODED_CRC = 0x200,
    FILTERED = 0x800,
    HEADER_CRC = 0x1000
};

/* RFC 1950, 8.2. The sums cannot overflow within one run. */
static uint32_t adler32(span bytes)
{
    enum { MODULUS = 65521, RUN = 5552 };
    uint32_t low = 1;
    uint32_t high = 0;
    for (span run; bytes.size > 0 && take_span(&bytes, min_size(bytes.size, RUN), &run);) {
        for (size_t i = 0; i < run.size; i++)
            high += low += run.data[i];
        low %= MODULUS;
        high %= MODULUS;
    }
    return high << 16 | low;
}

static uint32_t sum_of(span bytes, bool is_crc)
{
    return is_crc ? crc32_update(0, bytes.data, bytes.size) : adler32(bytes);
}

static bool take_field(input *in, uint32_t *value, failure *why)
{
    span bytes;
    if (!input_take(in, FIELD_SIZE, &bytes, why))
        return false;
    *value = get32_be(bytes.data);
    return true;
}

static bool peek(input *in, size_t size, span *bytes, failure *why)
{
    if (!input_fill(in, size, why))
        return false;
    *bytes = input_at_hand(in);
    return bytes->size >= size || fail_truncated(why);
}

static bool read_header(input *in, uint32_t *flags, failure *why)
{
    span header;
    if (!input_take(in, MAGIC_SIZE, &header, why) ||
        !peek(in, NAME_LENGTH_AT + FIELD_SIZE + 1, &header, why))
        return false;
    if (get16_be(header.data) < OLDEST_VERSION)
        return fail(why, FAILURE_UNSUPPORTED, "pleat does not read the files of lzop before 0.94");
    *flags = get32_be(header.data + FLAGS_AT);
    const size_t length_at = *flags & FILTERED ? NAME_LENGTH_AT + FIELD_SIZE : NAME_LENGTH_AT;
    const size_t size = length_at + 1 + header.data[length_at];
    if (!input_take(in, size + FIELD_SIZE, &header, why))
        return false;
    if (sum_of((span){header.data, size}, *flags & HEADER_CRC) != get32_be(header.data + size))
        return fail(why, FAILURE_DAMAGED, "damaged: the lzop header fails its checksum");
    return (header.data[METHOD_AT] <= LAST_LZO1X_METHOD && !(*flags & (FILTERED | EXTRA_FIELD))) ||
           fail(why, FAILURE_UNSUPPORTED,
                "this lzop file has a filter, an extra field or a method that pleat lacks");
}

/* `sums` has an Adler-32, a CRC-32, both or neither. */
static bool has_sums(span bytes, span *sums, bool has_adler, bool has_crc)
{
    span sum;
    return (!has_adler ||
            (take_span(sums, FIELD_SIZE, &sum) && get32_be(sum.data) == sum_of(bytes, false))) &&
           (!has_crc ||
            (take_span(sums, FIELD_SIZE, &sum) && get32_be(sum.data) == sum_of(bytes, true)));
}

static bool decode_block(input *in, uint32_t flags, uint32_t size, buffer *out, sink *to,
                         failure *why)
{
    uint32_t coded_size;
    if (!take_field(in, &coded_size, why))
        return false;
    if (size > MAX_BLOCK || coded_size > size)
        return fail(why, FAILURE_DAMAGED, "damaged: an lzop block has impossible sizes");
    const bool is_stored = coded_size == size;
    flags &= is_stored ? RAW_ADLER | RAW_CRC : RAW_ADLER | RAW_CRC | CODED_ADLER | CODED_CRC;
    const size_t sums_size = FIELD_SIZE * (size_t)__builtin_popcount(flags);
    span block;
    if (!buffer_reserve(out, size, why) || !input_take(in, sums_size + coded_size, &block, why))
        return false;
    span sums = {block.data, sums_size};
    const span coded = {block.data + sums_size, coded_size};
    const span raw = is_stored ? coded : (span){out->data, size};
    if (!(is_stored || lzo_decode(coded, out->data, size)) ||
        !has_sums(raw, &sums, flags & RAW_ADLER, flags & RAW_CRC) ||
        !has_sums(coded, &sums, flags & CODED_ADLER, flags & CODED_CRC))
        return fail(why, FAILURE_DAMAGED,
                    "damaged: an lzop block is corrupt or fails its checksum");
    return to->write(to, raw.data, raw.size, why);
}

/* lzop writes blocks of 256 KiB, and reads none above MAX_BLOCK. */
static bool decode(input *in, sink *to, uint64_t memory_limit, failure *why)
{
    (void)memory_limit;
    uint32_t flags = 0;
    uint32_t size = 0;
    buffer out = {0};
    bool ok = read_header(in, &flags, why) && take_field(in, &size, why);
    while (ok && size > 0)
        ok = decode_block(in, flags, size, &out, to, why) && take_field(in, &size, why);
    buffer_free(&out);
    return ok;
}

const stream_decoder lzop_decoder = {decode};
