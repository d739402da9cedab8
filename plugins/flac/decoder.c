/* Checks the payload's header, and decodes the prefix, the suffix and the samples between them. */
#include "plugins/common/bytes.h"
#include "plugins/common/metadata.h"
#include "plugins/flac/codec.h"
#include "plugins/flac/format.h"
#include "plugins/flac/frame_reader.h"

static bool read_format(pcm_format *format, const uint8_t *header)
{
    *format = (pcm_format){
        .channels = header[HEADER_CHANNELS],
        .width = header[HEADER_WIDTH],
        .is_big_endian = (header[HEADER_FLAGS] & FLAG_BIG_ENDIAN) != 0,
        .is_unsigned = (header[HEADER_FLAGS] & FLAG_UNSIGNED) != 0,
        .unused_bits = header[HEADER_UNUSED_BITS],
    };
    return header[HEADER_FLAGS] <= (FLAG_BIG_ENDIAN | FLAG_UNSIGNED) && pcm_is_valid(format);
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

    const uint8_t *coded_prefix = coded + HEADER_SIZE;
    if (!metadata_decode(call->workspace, coded_prefix, coded_prefix_size, raw, prefix_size) ||
        !metadata_decode(call->workspace, coded_prefix + coded_prefix_size, coded_suffix_size,
                         raw + suffix_at, raw_size - (size_t)suffix_at))
        return pleat_fail(call, PLEAT_DAMAGED, "the bytes around the samples are invalid");
    return frames_read(call, &format, coded + frames_at, coded_size - (size_t)frames_at,
                       raw + prefix_size, count);
}
