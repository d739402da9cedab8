#include "formats/iso/zisofs.h"

#include "formats/base/adler32.h"
#include "formats/base/big_endian.h"
#include "formats/base/field_reader.h"
#include "formats/base/memory_io.h"

#define MAGIC_1 "\x37\xE4\x53\x96\xC9\xDB\xD6\x07"
#define MAGIC_2 "\xEF\x22\x55\xA1\xBC\x1B\x95\xA0"
enum { MAGIC_SIZE = 8, MAX_HEADER_SIZE = 24, HEADER_UNIT = 4, MIN_SHIFT = 15, MAX_SHIFT = 20 };
/* RFC 1950, 2.2 */
enum { ZLIB_HEADER_SIZE = 2, ZLIB_TRAILER_SIZE = 4, ZLIB_METHOD_MASK = 15, ZLIB_DEFLATE = 8 };
enum { ZLIB_CHECK_MODULUS = 31 };

typedef struct zisofs_file {
    source *image;
    disc_extent stored;
    inflater *decoder;
    uint64_t table_at;
    unsigned pointer_size;
    size_t block_size;
    buffer coded;
    buffer raw;
} zisofs_file;

static bool fail_zisofs(failure *why, const char *fault)
{
    return fail(why, FAILURE_DAMAGED, "damaged zisofs data: %s", fault);
}

static bool fetch(zisofs_file *file, uint64_t at, size_t size, span *bytes, failure *why)
{
    if (at > file->stored.size || size > file->stored.size - at)
        return fail_zisofs(why, "a block lies outside the file");
    if (!buffer_reserve(&file->coded, size, why))
        return false;
    *bytes = (span){file->coded.data, size};
    return source_read(file->image, file->stored.offset + at, file->coded.data, size, why);
}

static bool read_header(zisofs_file *file, uint64_t size, failure *why)
{
    span bytes;
    if (!fetch(file, 0, min_size(MAX_HEADER_SIZE, file->stored.size), &bytes, why))
        return false;
    field_reader header = fields_of(bytes);
    const span magic = read_bytes(&header, MAGIC_SIZE);
    uint8_t shift;
    if (span_is(magic, MAGIC_1)) {
        file->pointer_size = sizeof(uint32_t);
        fields_require(&header, read_u32(&header) == size);
        file->table_at = HEADER_UNIT * read_u8(&header);
        shift = read_u8(&header);
    } else {
        file->pointer_size = sizeof(uint64_t);
        fields_require(&header, span_is(magic, MAGIC_2));
        read_bytes(&header, 1); /* the header's version */
        file->table_at = HEADER_UNIT * read_u8(&header);
        read_bytes(&header, 1); /* the method, which the directory has told */
        shift = read_u8(&header);
        fields_require(&header, read_u64(&header) == size);
    }
    if (!fields_require(&header, shift >= MIN_SHIFT && shift <= MAX_SHIFT))
        return fail_zisofs(why, "its header is malformed");
    file->block_size = (size_t)1 << shift;
    return true;
}

static bool decode_block(zisofs_file *file, span block, size_t raw_size, failure *why)
{
    span header, deflated;
    if (!take_span(&block, ZLIB_HEADER_SIZE, &header) || block.size < ZLIB_TRAILER_SIZE ||
        !take_span(&block, block.size - ZLIB_TRAILER_SIZE, &deflated) ||
        (header.data[0] & ZLIB_METHOD_MASK) != ZLIB_DEFLATE ||
        get16_be(header.data) % ZLIB_CHECK_MODULUS != 0)
        return fail_zisofs(why, "a block is not zlib");
    return buffer_reserve(&file->raw, raw_size, why) &&
           file->decoder->run(file->decoder, deflated, file->raw.data, raw_size, why) &&
           (adler32_of((span){file->raw.data, raw_size}) == get32_be(block.data) ||
            fail_zisofs(why, "a block fails its checksum"));
}

/* A block ends where the next begins, and one of zeros takes no room. */
static bool pour_block(zisofs_file *file, uint64_t number, size_t raw_size, sink *to, failure *why)
{
    span bytes;
    if (!fetch(file, file->table_at + number * file->pointer_size, 2 * file->pointer_size, &bytes,
               why))
        return false;
    field_reader pointers = fields_of(bytes);
    const uint64_t start = read_fixed(&pointers, file->pointer_size);
    const uint64_t end = read_fixed(&pointers, file->pointer_size);
    if (start <= file->table_at || end < start || end - start > 2 * file->block_size)
        return fail_zisofs(why, "its table of blocks is malformed");
    if (end == start)
        return sink_write_zeros(to, raw_size, why);
    return fetch(file, start, (size_t)(end - start), &bytes, why) &&
           decode_block(file, bytes, raw_size, why) && to->write(to, file->raw.data, raw_size, why);
}

bool zisofs_pour(source *image, disc_extent stored, uint64_t size, inflater *decoder, sink *to,
                 failure *why)
{
    zisofs_file file = {.image = image, .stored = stored, .decoder = decoder};
    bool ok = read_header(&file, size, why);
    for (uint64_t done = 0; ok && done < size; done += file.block_size)
        ok = pour_block(&file, done / file.block_size, min_size(file.block_size, size - done), to,
                        why);
    buffer_free(&file.coded);
    buffer_free(&file.raw);
    return ok;
}
