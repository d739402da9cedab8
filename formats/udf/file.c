#include "formats/udf/file.h"

#include "formats/udf/descriptor.h"

#include <time.h>

enum { TYPE_AT = 27, FLAGS_AT = 34, USER_AT = 36, GROUP_AT = 40, MODE_AT = 44, SIZE_AT = 56 };
/* These move further back in an extended entry. */
enum { TIME_AT = 84, EXTENDED_TIME_AT = 92, LENGTHS_AT = 168, EXTENDED_LENGTHS_AT = 208 };
/* 4/14.6.6 and 4/14.6.8 */
enum { TYPE_DIRECTORY = 4, TYPE_BLOCK_DEVICE = 6, TYPE_DEVICE, TYPE_FIFO = 9, TYPE_SOCKET };
enum { TYPE_SYMLINK = 12, SHORT_ADS = 0, LONG_ADS = 1, EMBEDDED = 3, AD_FORM_MASK = 7 };
/* 4/14.14.1.1: the two high bits of an extent's length; 4/14.5 */
enum { KIND_SHIFT = 30, RECORDED = 0, CONTINUED = 3, SHORT_AD_SIZE = 8, MORE_LENGTH_AT = 20 };
/* A chain of allocation descriptors may run in a circle. */
enum { MAX_EXTENTS = 1 << 20 };

/* 1/7.3. The zone is 12 bits of minutes east of UTC, and its lowest value but one means none. */
static void read_time(const uint8_t *stamp, entry *into)
{
    enum { ZONE_MASK = 0xFFF, ZONE_SIGN = 0x800, NO_ZONE = -2047 };
    struct tm at = {.tm_year = get16(stamp + 2) - 1900,
                    .tm_mon = stamp[4] - 1,
                    .tm_mday = stamp[5],
                    .tm_hour = stamp[6],
                    .tm_min = stamp[7],
                    .tm_sec = stamp[8]};
    const int zone = ((get16(stamp) & ZONE_MASK) ^ ZONE_SIGN) - ZONE_SIGN;
    into->has_mtime = stamp[4] != 0;
    into->mtime = into->has_mtime ? timegm(&at) - (zone != NO_ZONE ? zone * 60 : 0) : 0;
    into->mtime_nanoseconds =
        ((stamp[9] % 100U * 100 + stamp[10] % 100U) * 100 + stamp[11] % 100U) * 1000;
}

/* The permissions have five bits for each class, of which the low three are Unix's. An image with
 * no owners comes from a system that has no modes either. */
static void describe(const uint8_t *block, udf_file *file)
{
    const uint8_t type = block[TYPE_AT];
    const uint32_t bits = get32(block + MODE_AT);
    file->metadata = (metadata){.user_id = get32(block + USER_AT),
                                .group_id = get32(block + GROUP_AT),
                                .special = type == TYPE_FIFO     ? SPECIAL_FIFO
                                           : type == TYPE_SOCKET ? SPECIAL_SOCKET
                                                                 : SPECIAL_NONE,
                                .has_owner = get32(block + USER_AT) != UINT32_MAX};
    const bool is_special =
        file->metadata.special != SPECIAL_NONE || type == TYPE_BLOCK_DEVICE || type == TYPE_DEVICE;
    file->entry = (entry){.size = get64(block + SIZE_AT),
                          .packed_size = SIZE_UNKNOWN,
                          .type = type == TYPE_DIRECTORY ? ENTRY_DIRECTORY
                                  : type == TYPE_SYMLINK ? ENTRY_SYMLINK
                                  : is_special           ? ENTRY_SPECIAL
                                                         : ENTRY_FILE,
                          .mode = type == TYPE_DIRECTORY ? 0777 : 0666,
                          .has_mode = file->metadata.has_owner};
    if (file->entry.has_mode)
        file->entry.mode = (uint16_t)((bits & 07) | (bits >> 2 & 070) | (bits >> 4 & 0700));
    if (file->metadata.has_owner || file->metadata.special != SPECIAL_NONE)
        file->entry.metadata = &file->metadata;
}

/* `list` lies in `block`, which is overwritten where the list goes on in another. */
static bool read_extents(const udf_volume *disc, uint16_t partition, uint8_t *block, span list,
                         udf_file *file, failure *why)
{
    const bool is_long = (get16(block + FLAGS_AT) & AD_FORM_MASK) == LONG_ADS;
    uint64_t left = file->entry.size;
    for (size_t count = 0; left > 0; count++) {
        span ad;
        if (count == MAX_EXTENTS || file->extents.count > MAX_EXTENTS ||
            !take_span(&list, is_long ? UDF_LONG_AD_SIZE : SHORT_AD_SIZE, &ad))
            return udf_fail_descriptor(why);
        const uint32_t kind = get32(ad.data) >> KIND_SHIFT;
        const udf_address at =
            is_long ? udf_address_of(ad.data) : (udf_address){get32(ad.data + 4), partition};
        disc_extent extent = {DISC_HOLE, min_u64(left, get32(ad.data) & ((1U << KIND_SHIFT) - 1))};
        if (kind != CONTINUED) {
            left -= extent.size;
            if (kind == RECORDED ? !udf_locate(disc, at, extent.size, &file->extents, why)
                                 : !array_push(&file->extents, extent, why))
                return false;
            continue;
        }
        if (!udf_read_block(disc, at, block, &extent.offset, why))
            return false;
        span rest = {block + MORE_LENGTH_AT + 4, disc->block_size - MORE_LENGTH_AT - 4};
        if (udf_tag_of((span){block, disc->block_size}) != UDF_ALLOCATION_EXTENT ||
            !take_span(&rest, get32(block + MORE_LENGTH_AT), &list))
            return udf_fail_descriptor(why);
    }
    return true;
}

bool udf_file_read(const udf_volume *disc, udf_address at, udf_file *file, failure *why)
{
    uint8_t block[UDF_MAX_BLOCK];
    uint64_t offset;
    if (!udf_read_block(disc, at, block, &offset, why))
        return false;
    const udf_tag tag = udf_tag_of((span){block, disc->block_size});
    const size_t lengths_at = tag == UDF_FILE_ENTRY ? LENGTHS_AT : EXTENDED_LENGTHS_AT;
    span rest = {block + lengths_at + 8, disc->block_size - lengths_at - 8};
    span attributes, list;
    if ((tag != UDF_FILE_ENTRY && tag != UDF_EXTENDED_FILE_ENTRY) ||
        !take_span(&rest, get32(block + lengths_at), &attributes) ||
        !take_span(&rest, get32(block + lengths_at + 4), &list))
        return udf_fail_descriptor(why);
    describe(block, file);
    read_time(block + (tag == UDF_FILE_ENTRY ? TIME_AT : EXTENDED_TIME_AT), &file->entry);
    file->extents.count = 0;
    const unsigned form = get16(block + FLAGS_AT) & AD_FORM_MASK;
    if (form == SHORT_ADS || form == LONG_ADS)
        return read_extents(disc, at.partition, block, list, file, why);
    const disc_extent inside = {offset + (size_t)(list.data - block), file->entry.size};
    return form == EMBEDDED && inside.size <= list.size ? array_push(&file->extents, inside, why)
                                                        : udf_fail_descriptor(why);
}
