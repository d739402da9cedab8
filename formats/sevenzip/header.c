#include "formats/sevenzip/header.h"

#include "formats/base/crc32.h"
#include "formats/sevenzip/files.h"
#include "formats/sevenzip/streams.h"

bool sevenzip_start_is_blank(const uint8_t bytes[SEVENZIP_START_SIZE])
{
    static const uint8_t blank[SEVENZIP_START_SIZE - SEVENZIP_START_CRC_AT];
    return memcmp(bytes + SEVENZIP_START_CRC_AT, blank, sizeof blank) == 0;
}

bool sevenzip_parse_start(const uint8_t bytes[SEVENZIP_START_SIZE], sevenzip_start *into,
                          failure *why)
{
    if (get32(bytes + SEVENZIP_START_CRC_AT) !=
        crc32_update(0, bytes + SEVENZIP_HEADER_OFFSET_AT,
                     SEVENZIP_START_SIZE - SEVENZIP_HEADER_OFFSET_AT))
        return fail(why, FAILURE_DAMAGED, "damaged: the 7z start header fails its CRC-32 check");
    if (bytes[SEVENZIP_MAGIC_SIZE] != SEVENZIP_MAJOR_VERSION)
        return fail(why, FAILURE_UNSUPPORTED,
                    "this is version %u of 7z, and pleat reads only version %d",
                    bytes[SEVENZIP_MAGIC_SIZE], SEVENZIP_MAJOR_VERSION);
    *into = (sevenzip_start){get64(bytes + SEVENZIP_HEADER_OFFSET_AT),
                             get64(bytes + SEVENZIP_HEADER_SIZE_AT),
                             get32(bytes + SEVENZIP_HEADER_CRC_AT)};
    return true;
}

bool sevenzip_header_is_encoded(span header)
{
    return header.size > 0 && header.data[0] == SEVENZIP_ENCODED_HEADER;
}

bool sevenzip_parse_encoded_header(sevenzip_parser *from, const sevenzip_substream **holder)
{
    sevenzip_streams streams = {0};
    const bool ok =
        parser_expect(from, SEVENZIP_ENCODED_HEADER) && sevenzip_parse_streams(from, &streams);
    *holder = streams.substreams;
    return (ok && streams.folder_count == 1 && streams.substream_count == 1) ||
           parser_reject(from, "it is not encoded as one stream");
}

bool sevenzip_parse_header(sevenzip_parser *from, const char *default_name, sevenzip_index *into)
{
    *into = (sevenzip_index){0};
    if (from->fields.rest.size == 0)
        return true;
    parser_expect(from, SEVENZIP_HEADER);
    if (parser_accept(from, SEVENZIP_ARCHIVE_PROPERTIES))
        parser_skip_to_end(from);
    if (parser_accept(from, SEVENZIP_ADDITIONAL_STREAMS))
        return parser_lacks(from, "parts of its header in additional streams");
    const bool ok =
        (!parser_accept(from, SEVENZIP_MAIN_STREAMS) ||
         sevenzip_parse_streams(from, &into->streams)) &&
        (parser_accept(from, SEVENZIP_FILES)
             ? sevenzip_parse_files(from, default_name, into) && parser_expect(from, SEVENZIP_END)
             : parser_expect(from, SEVENZIP_END) && into->streams.substream_count == 0);
    /* After any other fault, running out of bytes included, this call gives that fault's reason. */
    return ok || parser_reject(from, "some content belongs to no file");
}

/* Two IDs that can begin a header also occur by chance, so the rest must parse to its end. */
static bool is_whole_header(span bytes)
{
    enum { MEMORY = 1 << 20 };
    arena pool = {0};
    failure ignored;
    sevenzip_parser from = {
        .fields = fields_of(bytes), .pool = &pool, .memory_left = MEMORY, .why = &ignored};
    const sevenzip_substream *holder;
    sevenzip_index index;
    const bool ok = sevenzip_header_is_encoded(bytes)
                        ? sevenzip_parse_encoded_header(&from, &holder)
                        : sevenzip_parse_header(&from, "-", &index) && index.file_count > 0;
    arena_free(&pool);
    return ok && from.fields.rest.size == 0;
}

size_t sevenzip_find_header(span tail)
{
    for (size_t size = 2; size <= tail.size; size++) {
        const uint8_t *at = tail.data + tail.size - size;
        if (((at[0] == SEVENZIP_ENCODED_HEADER && at[1] == SEVENZIP_PACK_INFO) ||
             (at[0] == SEVENZIP_HEADER && at[1] == SEVENZIP_MAIN_STREAMS)) &&
            is_whole_header((span){at, size}))
            return size;
    }
    return 0;
}
