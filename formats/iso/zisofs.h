/* zisofs and zisofs2, which compress a file in blocks of zlib. A header and a table of the blocks'
 * places come first. libisofs has the descriptions of both, in its doc folder. */
#ifndef PLEAT_FORMATS_ISO_ZISOFS_H
#define PLEAT_FORMATS_ISO_ZISOFS_H

#include "formats/iso/extents.h"

typedef struct inflater {
    /* Decodes a bare deflate stream, which must give exactly `raw_size` bytes. */
    bool (*run)(struct inflater *self, span coded, uint8_t *raw, size_t raw_size, failure *why);
} inflater;

/* `size` is what the directory says of the decoded file. */
bool zisofs_pour(source *image, disc_extent stored, uint64_t size, inflater *decoder, sink *to,
                 failure *why);

#endif
