#include "formats/udf/descriptor.h"

/* ECMA-167, 3/7.2 */
enum { CHECKSUM_AT = 4, CRC_AT = 8, CRC_LENGTH_AT = 10, CRC_POLYNOMIAL = 0x1021 };
enum { LONG_AD_BLOCK_AT = 4, LONG_AD_PARTITION_AT = 8 };

static uint16_t crc_of(span bytes)
{
    uint32_t crc = 0;
    for (size_t i = 0; i < bytes.size; i++) {
        crc ^= (uint32_t)bytes.data[i] << 8;
        for (int bit = 0; bit < 8; bit++)
            crc = crc << 1 ^ (crc & 0x8000 ? CRC_POLYNOMIAL : 0);
    }
    return (uint16_t)crc;
}

udf_tag udf_tag_of(span descriptor)
{
    span tag, covered;
    if (!take_span(&descriptor, UDF_TAG_SIZE, &tag) ||
        !take_span(&descriptor, get16(tag.data + CRC_LENGTH_AT), &covered))
        return UDF_NO_TAG;
    unsigned sum = 0;
    for (size_t i = 0; i < UDF_TAG_SIZE; i++)
        sum += i != CHECKSUM_AT ? tag.data[i] : 0U;
    return (uint8_t)sum == tag.data[CHECKSUM_AT] && crc_of(covered) == get16(tag.data + CRC_AT)
               ? (udf_tag)get16(tag.data)
               : UDF_NO_TAG;
}

bool udf_fail_descriptor(failure *why)
{
    return fail(why, FAILURE_DAMAGED, "damaged: a UDF descriptor is malformed or fails its CRC");
}

udf_address udf_address_of(const uint8_t *long_ad)
{
    return (udf_address){get32(long_ad + LONG_AD_BLOCK_AT), get16(long_ad + LONG_AD_PARTITION_AT)};
}

bool udf_locate(const udf_volume *disc, udf_address start, uint64_t size, disc_extents *extents,
                failure *why)
{
    const disc_extents none = {0};
    const disc_extents *partition =
        start.partition < UDF_MAX_PARTITIONS ? &disc->partitions[start.partition] : &none;
    uint64_t skipped = (uint64_t)start.block * disc->block_size;
    for (size_t i = 0; size > 0 && i < partition->count; i++) {
        const disc_extent *piece = &partition->items[i];
        if (skipped >= piece->size) {
            skipped -= piece->size;
            continue;
        }
        const disc_extent found = {piece->offset + skipped, min_u64(size, piece->size - skipped)};
        if (piece->offset == DISC_HOLE)
            break;
        if (!array_push(extents, found, why))
            return false;
        size -= found.size;
        skipped = 0;
    }
    return size == 0 || fail(why, FAILURE_DAMAGED, "damaged: data lies outside its UDF partition");
}

bool udf_read_block(const udf_volume *disc, udf_address at, uint8_t block[UDF_MAX_BLOCK],
                    uint64_t *offset, failure *why)
{
    disc_extents extents = {0};
    const bool is_found = udf_locate(disc, at, 1, &extents, why) && extents.count > 0;
    *offset = is_found ? extents.items[0].offset : 0;
    array_free(&extents);
    return is_found && source_read(disc->image, *offset, block, disc->block_size, why);
}
