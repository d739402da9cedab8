/* A Zstandard frame as a part, which the host decodes on any thread. */
#include "plugins/common/bytes.h"
#include "plugins/zstd/zstd_codec.h"

#include <zstd.h>
#include <zstd_errors.h>

enum {
    DESCRIPTOR_AT = 4,       /* RFC 8878, 3.1.1.1.1 */
    HAS_CHECKSUM = 0x04,     /* in that byte */
    MIN_RAW_SIZE = 32 << 10, /* a smaller frame is not worth a job */
    MAX_RAW_SIZE = 32 << 20, /* the largest of pleat's usual pieces */
    CONTEXT_SIZE = 256 << 10 /* what the library allocates; the workspace stands in for it */
};

/* Decoding in one step does not check offsets against the window. So a frame must have a checksum,
 * which then finds such damage. */
pleat_status zstd_measure_part(pleat_call *call, pleat_part *part, const uint8_t *coded,
                               size_t available)
{
    if (available <= DESCRIPTOR_AT || load_le32(coded) != ZSTD_MAGICNUMBER ||
        (coded[DESCRIPTOR_AT] & HAS_CHECKSUM) == 0)
        return pleat_fail(call, PLEAT_UNSUPPORTED, "no frame with a checksum begins here");
    /* The values for an unknown size and for an error are too large as well. */
    const unsigned long long raw_size = ZSTD_getFrameContentSize(coded, available);
    if (raw_size < MIN_RAW_SIZE || raw_size > MAX_RAW_SIZE)
        return pleat_fail(call, PLEAT_UNSUPPORTED, "the frame must be decoded in sequence");
    const size_t coded_size = ZSTD_findFrameCompressedSize(coded, available);
    if (ZSTD_isError(coded_size)) {
        const int may_go_on = ZSTD_getErrorCode(coded_size) == ZSTD_error_srcSize_wrong &&
                              available < ZSTD_compressBound((size_t)raw_size);
        return pleat_fail(call, may_go_on ? PLEAT_NO_ROOM : PLEAT_DAMAGED, "the frame has no end");
    }
    part->bits = 8 * (uint64_t)coded_size;
    part->raw_size = (size_t)raw_size;
    part->workspace_size = CONTEXT_SIZE;
    return PLEAT_OK;
}

pleat_status zstd_decode_part(pleat_call *call, pleat_part *part, const uint8_t *coded,
                              uint8_t *raw)
{
    const size_t size = ZSTD_decompress(raw, part->raw_size, coded, (size_t)(part->bits / 8));
    return size == part->raw_size ? PLEAT_OK
                                  : pleat_fail(call, PLEAT_DAMAGED, "the zstd frame is corrupt");
}
