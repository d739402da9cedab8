/* The volume structure of UDF (ECMA-167, parts 2 and 3), which says where a partition's blocks are,
 * and the file entries (part 4), which say where a file's bytes are. */
#ifndef PLEAT_FORMATS_UDF_VOLUME_H
#define PLEAT_FORMATS_UDF_VOLUME_H

#include "formats/iso/extents.h"

enum { UDF_MAX_BLOCK = 4096, UDF_MAX_PARTITIONS = 8, UDF_TAG_SIZE = 16, UDF_LONG_AD_SIZE = 16 };

typedef struct udf_address {
    uint32_t block;
    uint16_t partition;
} udf_address;

typedef struct udf_volume {
    source *image;
    uint64_t size;
    uint32_t block_size;
    /* Each has only one extent, except for the metadata partition of UDF 2.50. */
    disc_extents partitions[UDF_MAX_PARTITIONS];
    udf_address root;
} udf_volume;

/* Whether the session that begins at that offset announces a UDF volume. */
bool udf_is_announced(source *image, uint64_t start);

/* Free it whatever the result. */
bool udf_volume_read(udf_volume *disc, source *image, uint64_t size, failure *why);
void udf_volume_free(udf_volume *disc);

#endif
