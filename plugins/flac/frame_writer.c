#include "plugins/flac/frame_writer.h"

/* Sections 9.1, 9.1.8 and 9.3. The polynomials are given without their highest term. */
enum {
    SYNC_VARIABLE_BLOCKS = 0xFFF9,
    MAX_HEADER_SIZE = 16,
    HEADER_POLYNOMIAL = 0x07,
    FRAME_POLYNOMIAL = 0x8005,
    FOOTER_SIZE = 2
};

/* Section 9.1.1. From 256 samples on, the code of a power of two is its logarithm. */
enum { BLOCK_SIZE_FOLLOWS = 7, LEAST_POWER_BLOCK = 256 };

void crc_table_fill(crc_table *table)
{
    for (unsigned byte = 0; byte < 256; byte++) {
        unsigned crc = byte << 8;
        for (unsigned bit = 0; bit < 8; bit++)
            crc = crc << 1 ^ (crc & 0x8000 ? FRAME_POLYNOMIAL : 0);
        table->rows[0][byte] = (uint16_t)crc;
    }
    for (unsigned row = 1; row < CRC_SLICES; row++) {
        for (unsigned byte = 0; byte < 256; byte++) {
            const unsigned crc = table->rows[row - 1][byte];
            table->rows[row][byte] = (uint16_t)(crc << 8 ^ table->rows[0][crc >> 8]);
        }
    }
}

static uint16_t frame_crc(const crc_table *table, const uint8_t *bytes, size_t size)
{
    uint16_t crc = 0;
    for (; size >= CRC_SLICES; size -= CRC_SLICES, bytes += CRC_SLICES) {
        const uint64_t word = load_be64(bytes) ^ (uint64_t)crc << 48;
        crc = 0;
#pragma GCC unroll 8
        for (unsigned row = 0; row < CRC_SLICES; row++)
            crc ^= table->rows[row][word >> 8 * row & 0xFF];
    }
    for (size_t i = 0; i < size; i++)
        crc = (uint16_t)(crc << 8 ^ table->rows[0][crc >> 8 ^ bytes[i]]);
    return crc;
}

static uint8_t header_crc(const uint8_t *bytes, size_t size)
{
    unsigned crc = 0;
    for (size_t i = 0; i < size; i++) {
        crc ^= bytes[i];
        for (unsigned bit = 0; bit < 8; bit++)
            crc = crc << 1 ^ (crc & 0x80 ? HEADER_POLYNOMIAL : 0);
    }
    return (uint8_t)crc;
}

/* Section 9.1.5: the number is coded as UTF-8 would code it. */
static void put_coded_number(bit_sink *sink, uint64_t number)
{
    if (number < 0x80) {
        put_bits(sink, number, 8);
        return;
    }
    unsigned following = (bit_length(number) - 2) / 5;
    put_bits(sink, (0xFF80U >> following & 0xFF) | number >> 6 * following, 8);
    while (following-- > 0)
        put_bits(sink, 0x80 | (number >> 6 * following & 0x3F), 8);
}

/* Returns the header's size. */
static size_t make_header(uint8_t header[MAX_HEADER_SIZE], const frame_plan *frame)
{
    const size_t count = frame->subframes[0]->count;
    const bool has_code = count >= LEAST_POWER_BLOCK && (count & (count - 1)) == 0;
    bit_sink sink = {.next = header, .end = header + MAX_HEADER_SIZE};
    put_bits(&sink, SYNC_VARIABLE_BLOCKS, 16);
    put_bits(&sink, has_code ? bit_length(count) - 1 : BLOCK_SIZE_FOLLOWS, 4);
    put_bits(&sink, 0, 4); /* the sample rate is the stream's */
    put_bits(&sink, frame->channel_code, 4);
    put_bits(&sink, 0, 4); /* so is the depth, and a reserved bit follows */
    put_coded_number(&sink, frame->first_sample);
    if (!has_code)
        put_bits(&sink, count - 1, 16);
    put_bits(&sink, header_crc(header, (size_t)(sink.next - header)), 8);
    return (size_t)(sink.next - header);
}

size_t frame_size(const frame_plan *frame)
{
    uint8_t header[MAX_HEADER_SIZE];
    size_t bits = 0;
    for (unsigned channel = 0; channel < frame->channels; channel++)
        bits += frame->subframes[channel]->bits;
    return make_header(header, frame) + (bits + 7) / 8 + FOOTER_SIZE;
}

void frame_write(uint8_t *out, const frame_plan *frame, const crc_table *table,
                 subframe_scratch *scratch)
{
    uint8_t header[MAX_HEADER_SIZE];
    const size_t header_size = make_header(header, frame);
    memcpy(out, header, header_size);
    bit_sink sink = {.next = out + header_size, .end = out + frame_size(frame)};
    for (unsigned channel = 0; channel < frame->channels; channel++)
        subframe_write(&sink, frame->subframes[channel], scratch);
    if (sink.count > 0)
        put_bits(&sink, 0, 8 - sink.count);
    put_bits(&sink, frame_crc(table, out, (size_t)(sink.next - out)), 8 * FOOTER_SIZE);
}
