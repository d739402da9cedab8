/* The two directions of the `jpeg` codec, which docs/bitstreams/jpeg.md specifies.
 *
 * It undoes a JPEG file's Huffman coding, and codes the coefficients with a model that predicts
 * them from their neighbours. The decoder writes the same Huffman codes again.
 *
 *   syntax/    the marker segments
 *   scans/     between a scan's bits and the coefficients
 *   model/     between the coefficients and the payload's stream
 *   rows.h     takes an image through both, a row at a time
 *   outline.h  all of the file that is not in a scan */
#ifndef PLEAT_JPEG_CODEC_H
#define PLEAT_JPEG_CODEC_H

#include "plugins/jpeg/outline.h"

#include "pleat_codec.h"

enum {
    JPEG_VERSION = 1,
    STREAM_SIZE_OFFSET = 1, /* the payload begins with the version, and this, of 32 bits */
    PAYLOAD_HEADER_SIZE = 5,
    /* The notes are the list of surprises, and then the outline. */
    MAX_SURPRISES_SIZE = 1 << 20,
    MAX_NOTES_SIZE = MAX_SURPRISES_SIZE + MAX_OUTLINE_SIZE
};

/* The start of the workspace. What follows serves rows.h and metadata.h in turn. */
typedef struct file_state {
    _Alignas(64) outline outline;
    image parsed;
    uint8_t notes[MAX_NOTES_SIZE];
} file_state;

pleat_status jpeg_encode(pleat_call *call, const uint8_t *raw, size_t raw_size, uint8_t *coded,
                         size_t capacity, size_t *coded_size);
pleat_status jpeg_decode(pleat_call *call, const uint8_t *coded, size_t coded_size, uint8_t *raw,
                         size_t raw_size);

#endif
