/* Where in a disc image a file's bytes are. ISO 9660 and UDF both describe that by extents. */
#ifndef PLEAT_FORMATS_ISO_EXTENTS_H
#define PLEAT_FORMATS_ISO_EXTENTS_H

#include "formats/base/array.h"
#include "formats/base/output.h"

#define DISC_HOLE UINT64_MAX

typedef struct disc_extent {
    uint64_t offset; /* in the image, or DISC_HOLE */
    uint64_t size;
} disc_extent;

typedef ARRAY(disc_extent) disc_extents;

bool disc_extents_pour(source *image, const disc_extent *extents, size_t count, sink *to,
                       failure *why);

#endif
