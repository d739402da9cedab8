/* LZO1X, the compression inside .lzo files. liblzo2 is under the GPL, which pleat is not. */
#ifndef PLEAT_FORMATS_STREAMS_LZO_H
#define PLEAT_FORMATS_STREAMS_LZO_H

#include "formats/base/wire.h"

/* False unless `coded` is one whole block that gives exactly `size` bytes. */
bool lzo_decode(span coded, uint8_t *raw, size_t size);

#endif
