/* Finds UDF's blocks, and checks the tag with which each descriptor begins. */
#ifndef PLEAT_FORMATS_UDF_DESCRIPTOR_H
#define PLEAT_FORMATS_UDF_DESCRIPTOR_H

#include "formats/udf/volume.h"

/* ECMA-167, 3/7.2.1 and 4/7.2.1 */
typedef enum udf_tag {
    UDF_NO_TAG,
    UDF_ANCHOR = 2,
    UDF_PARTITION = 5,
    UDF_LOGICAL_VOLUME = 6,
    UDF_TERMINATOR = 8,
    UDF_FILE_SET = 256,
    UDF_FILE_IDENTIFIER = 257,
    UDF_ALLOCATION_EXTENT = 258,
    UDF_FILE_ENTRY = 261,
    UDF_EXTENDED_FILE_ENTRY = 266
} udf_tag;

/* UDF_NO_TAG where the tag's checksum or the descriptor's CRC fails. */
udf_tag udf_tag_of(span descriptor);
bool udf_fail_descriptor(failure *why);
/* From a long allocation descriptor (4/14.14.2). */
udf_address udf_address_of(const uint8_t *long_ad);

/* Appends the extents of the image that hold `size` bytes from `start` on. */
bool udf_locate(const udf_volume *disc, udf_address start, uint64_t size, disc_extents *extents,
                failure *why);
/* `offset` gets the block's place in the image. */
bool udf_read_block(const udf_volume *disc, udf_address at, uint8_t block[UDF_MAX_BLOCK],
                    uint64_t *offset, failure *why);

#endif
