/* Checks the payload's header, and decodes the prefix, the suffix and the samples between them. */
#include "plugins/common/bytes.h"
#include "plugins/common/metadata.h"
#include "plugins/flac/codec.h"
#include "plugins/flac/format.h"
#include "plugins/flac/frame_reader.h"
#include "plugins/flac/value_table.h"

typedef struct decoder_memory {
    value_table table;
    uint64_t for_metadata[];
} decoder_memory;

size_t flac_decoder_size(void)
{
    return sizeof(decoder_memory) + metadata_workspace_size();
}

static bool read_format(pcm_format *format, const uint8_t *header)
{
    *format = (pcm_format){
        .channels = header[HEADER_CHANNELS],
        .width = header[HEADER_WIDTH],
        .is_big_endian = (header[HEADER_FLAGS] & FLAG_BIG_ENDIAN) != 0,
        .is_unsigned = (header[HEADER_FLAGS] & FLAG_UNSIGNED) != 0,
        .unused_bits = header[HEADER_UNUSED_BITS],
    };
    return header[HEADER_FLAGS] <= ALL_FLAGS && pcm_is_valid(format);
}

static pleat_status read_samples(pleat_call *call, const pcm_format *format, bool has_table,
                                 byte_source coded, uint8_t *samples, size_t count)
{
    decoder_memory *memory = call->workspace;
    if (has_table && !value_table_read(&memory->table, memory->for_metadata, &coded))
        return pleat_fail(call, PLEAT_DAMAGED, "the table of values is invalid");
    const pleat_status status =
        frames_read(call, format, coded.next, bytes_left(&coded), samples, count);
    if (status == PLEAT_OK && has_table &&
        !value_table_apply(&memory->table, format, samples, count))
        return pleat_fail(call, PLEAT_DAMAGED, "the samples do not fit the table of values");
    return status;
}

pleat_status flac_decode(pleat_call *call, const uint8_t *coded, size_t coded_size, uint8_t *raw,
                         size_t raw_size)
{
    if (coded_size > 0 && coded[HEADER_VERSION] != PAYLOAD_VERSION)
        return pleat_fail(call, PLEAT_UNSUPPORTED, "the payload is of an unknown version");
    pcm_format format;
    if (coded_size < HEADER_SIZE || !read_format(&format, coded))
        return pleat_fail(call, PLEAT_DAMAGED, "the header is invalid");
    const uint32_t count = load_le32(coded + HEADER_SAMPLE_COUNT);
    const uint32_t prefix_size = load_le32(coded + HEADER_PREFIX_SIZE);
    const uint32_t coded_prefix_size = load_le32(coded + HEADER_CODED_PREFIX_SIZE);
    const uint32_t coded_suffix_size = load_le32(coded + HEADER_CODED_SUFFIX_SIZE);
    const uint64_t suffix_at = prefix_size + (uint64_t)count * pcm_stride(&format);
    const uint64_t frames_at = (uint64_t)HEADER_SIZE + coded_prefix_size + coded_suffix_size;
    if (suffix_at > raw_size || frames_at > coded_size)
        return pleat_fail(call, PLEAT_DAMAGED, "the header's sizes do not fit the block");

    void *scratch = ((decoder_memory *)call->workspace)->for_metadata;
    const uint8_t *coded_prefix = coded + HEADER_SIZE;
    if (!metadata_decode(scratch, coded_prefix, coded_prefix_size, raw, prefix_size) ||
        !metadata_decode(scratch, coded_prefix + coded_prefix_size, coded_suffix_size,
                         raw + suffix_at, raw_size - (size_t)suffix_at))
        return pleat_fail(call, PLEAT_DAMAGED, "the bytes around the samples are invalid");
    return read_samples(call, &format, (coded[HEADER_FLAGS] & FLAG_HAS_TABLE) != 0,
                        (byte_source){coded + frames_at, .end = coded + coded_size},
                        raw + prefix_size, count);
}
