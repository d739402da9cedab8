/* The files of lzop: a header, and then blocks that each carry their checksums. */
#include "formats/streams/streams.h"

#include "formats/base/adler32.h"
#include "formats/base/big_endian.h"
#include "formats/base/crc32.h"
#include "formats/streams/codec_io.h"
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

static uint32_t sum_of(span bytes, bool is_crc)
{
    return is_crc ? crc32_update(0, bytes.data, bytes.size) : adler32_of(bytes);
}

static pleat_status read_field(pleat_io *io, uint32_t *value)
{
    uint8_t bytes[FIELD_SIZE] = {0};
    const pleat_status status = io_read(io, bytes, sizeof bytes);
    *value = get32_be(bytes);
    return status;
}

static pleat_status read_header(pleat_call *call, pleat_io *io, uint32_t *flags)
{
    enum { FIRST_PART = NAME_LENGTH_AT + FIELD_SIZE + 1 }; /* has the name's length in any case */
    uint8_t bytes[MAGIC_SIZE + FIRST_PART + UINT8_MAX + FIELD_SIZE];
    uint8_t *const header = bytes + MAGIC_SIZE;
    pleat_status status = io_read(io, bytes, MAGIC_SIZE + FIRST_PART);
    if (status != PLEAT_OK)
        return status;
    if (get16_be(header) < OLDEST_VERSION)
        return pleat_fail(call, PLEAT_UNSUPPORTED, "pleat does not read files from before 0.94");
    *flags = get32_be(header + FLAGS_AT);
    const size_t length_at = *flags & FILTERED ? NAME_LENGTH_AT + FIELD_SIZE : NAME_LENGTH_AT;
    const size_t size = length_at + 1 + header[length_at];
    if ((status = io_read(io, header + FIRST_PART, size + FIELD_SIZE - FIRST_PART)) != PLEAT_OK)
        return status;
    if (sum_of((span){header, size}, *flags & HEADER_CRC) != get32_be(header + size))
        return io_reject(call, io, "the header fails its checksum");
    if (header[METHOD_AT] > LAST_LZO1X_METHOD || *flags & (FILTERED | EXTRA_FIELD))
        return pleat_fail(call, PLEAT_UNSUPPORTED,
                          "this file has a filter, an extra field or a method that pleat lacks");
    return PLEAT_OK;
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

/* `room` is for the raw bytes, and behind them for the block as it is stored. */
static pleat_status decode_block(pleat_call *call, pleat_io *io, uint32_t flags, uint32_t size,
                                 buffer *room)
{
    uint32_t coded_size;
    pleat_status status = read_field(io, &coded_size);
    if (status != PLEAT_OK)
        return status;
    if (size > MAX_BLOCK || coded_size > size)
        return io_reject(call, io, "a block has impossible sizes");
    const bool is_stored = coded_size == size;
    flags &= is_stored ? RAW_ADLER | RAW_CRC : RAW_ADLER | RAW_CRC | CODED_ADLER | CODED_CRC;
    const size_t sums_size = FIELD_SIZE * (size_t)__builtin_popcount(flags);
    failure ignored;
    if (!buffer_reserve(room, size + sums_size + coded_size, &ignored))
        return pleat_fail(call, PLEAT_NO_MEMORY, "an allocation failed");
    if ((status = io_read(io, room->data + size, sums_size + coded_size)) != PLEAT_OK)
        return status;
    span sums = {room->data + size, sums_size};
    const span coded = {sums.data + sums_size, coded_size};
    const span raw = is_stored ? coded : (span){room->data, size};
    if (!(is_stored || lzo_decode(coded, room->data, size)) ||
        !has_sums(raw, &sums, flags & RAW_ADLER, flags & RAW_CRC) ||
        !has_sums(coded, &sums, flags & CODED_ADLER, flags & CODED_CRC))
        return io_reject(call, io, "a block is corrupt or fails its checksum");
    return io->write(io, raw.data, raw.size);
}

/* The memory limit is ignored: lzop writes blocks of 256 KiB, and reads none above MAX_BLOCK. */
static pleat_status decode(pleat_call *call, pleat_io *io)
{
    uint32_t flags = 0;
    buffer room = {0};
    pleat_status status = read_header(call, io, &flags);
    for (uint32_t size;
         status == PLEAT_OK && (status = read_field(io, &size)) == PLEAT_OK && size > 0;)
        status = decode_block(call, io, flags, size, &room);
    buffer_free(&room);
    return status;
}

const pleat_stream_codec lzop_codec = {.size = sizeof lzop_codec, .decode = decode};
