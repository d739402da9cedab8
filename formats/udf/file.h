/* A UDF file entry: all about a file but its name (ECMA-167, 4/14.9 and 4/14.17). */
#ifndef PLEAT_FORMATS_UDF_FILE_H
#define PLEAT_FORMATS_UDF_FILE_H

#include "formats/entry.h"
#include "formats/udf/volume.h"

typedef struct udf_file {
    entry entry; /* its size is that of the extents, whatever its type */
    metadata metadata;
    disc_extents extents;
} udf_file;

/* Keeps the memory of `file->extents`, which starts out zeroed. */
bool udf_file_read(const udf_volume *disc, udf_address at, udf_file *file, failure *why);

#endif
