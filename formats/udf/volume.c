#include "formats/udf/volume.h"

#include "formats/udf/descriptor.h"
#include "formats/udf/file.h"

/* 2/8.3 and 3/9.1: the recognition sequence; 3/10.2: the anchor */
enum {
    SEQUENCE_AT = 32768,
    SEQUENCE_END = 65536,
    SEQUENCE_STEP = 2048,
    ANCHOR_BLOCK = 256,
    MAIN_AT = 16,
    RESERVE_AT = 24
};
/* 3/10.5: a partition */
enum { NUMBER_AT = 22, START_AT = 188, LENGTH_AT = 192 };
/* 3/10.6 and 3/10.7: a logical volume and its maps; 4/14.1: the file set */
enum { FILE_SET_AT = 248, MAP_COUNT_AT = 268, MAPS_AT = 440, ROOT_AT = 400 };
enum { PLAIN_MAP = 1, PLAIN_MAP_SIZE = 6, PLAIN_NUMBER_AT = 4 };
/* OSTA's UDF 2.50, 2.2.10 */
#define METADATA_MAP "*UDF Metadata Partition"
enum { NAMED_MAP_SIZE = 64, MAP_NAME_AT = 5, NAMED_NUMBER_AT = 38, METADATA_FILE_AT = 40 };
enum { MIN_BLOCK = 512, MAX_DESCRIPTORS = 256 };

typedef struct volume_descriptors {
    uint8_t logical_volume[UDF_MAX_BLOCK];
    bool has_logical_volume;
    size_t partition_count;
    uint16_t numbers[UDF_MAX_PARTITIONS];
    disc_extent extents[UDF_MAX_PARTITIONS];
} volume_descriptors;

bool udf_is_announced(source *image, uint64_t start)
{
    uint8_t head[sizeof "NSR02"];
    const span name = {head + 1, sizeof head - 1};
    failure ignored;
    for (uint64_t at = SEQUENCE_AT;
         at < SEQUENCE_END && source_read(image, start + at, head, sizeof head, &ignored);
         at += SEQUENCE_STEP) {
        if (span_is(name, "NSR02") || span_is(name, "NSR03"))
            return true;
    }
    return false;
}

static udf_tag read_sector(const udf_volume *disc, uint64_t number, uint8_t *block)
{
    failure ignored;
    return source_read(disc->image, number * disc->block_size, block, disc->block_size, &ignored)
               ? udf_tag_of((span){block, disc->block_size})
               : UDF_NO_TAG;
}

/* Only the anchor's place tells the size of a block. */
static bool find_anchor(udf_volume *disc, uint8_t *anchor, failure *why)
{
    for (disc->block_size = MIN_BLOCK; disc->block_size <= UDF_MAX_BLOCK; disc->block_size *= 2) {
        if (read_sector(disc, ANCHOR_BLOCK, anchor) == UDF_ANCHOR)
            return true;
    }
    return fail(why, FAILURE_DAMAGED, "truncated or damaged: the UDF anchor cannot be read");
}

/* `extent` is a length in bytes and a sector's number. */
static bool read_sequence(const udf_volume *disc, const uint8_t *extent, volume_descriptors *found)
{
    *found = (volume_descriptors){.partition_count = 0};
    uint8_t block[UDF_MAX_BLOCK];
    for (uint64_t i = 0; i < min_u64(get32(extent) / disc->block_size, MAX_DESCRIPTORS); i++) {
        const udf_tag tag = read_sector(disc, get32(extent + 4) + i, block);
        if (tag == UDF_NO_TAG || tag == UDF_TERMINATOR)
            break;
        if (tag == UDF_LOGICAL_VOLUME) {
            memcpy(found->logical_volume, block, disc->block_size);
            found->has_logical_volume = true;
        } else if (tag == UDF_PARTITION && found->partition_count < UDF_MAX_PARTITIONS) {
            found->numbers[found->partition_count] = get16(block + NUMBER_AT);
            found->extents[found->partition_count++] =
                (disc_extent){(uint64_t)get32(block + START_AT) * disc->block_size,
                              (uint64_t)get32(block + LENGTH_AT) * disc->block_size};
        }
    }
    return found->has_logical_volume && found->partition_count > 0;
}

static bool map_plainly(disc_extents *partition, const volume_descriptors *found, uint16_t number,
                        failure *why)
{
    for (size_t i = found->partition_count; i-- > 0;) {
        if (found->numbers[i] == number)
            return array_push(partition, found->extents[i], why);
    }
    return udf_fail_descriptor(why);
}

/* The blocks of a metadata partition are the content of a file in the plain one below it. */
static bool map_partition(udf_volume *disc, uint16_t index, span map,
                          const volume_descriptors *found, failure *why)
{
    disc_extents *partition = &disc->partitions[index];
    if (map.size == PLAIN_MAP_SIZE && map.data[0] == PLAIN_MAP)
        return map_plainly(partition, found, get16(map.data + PLAIN_NUMBER_AT), why);
    if (map.size != NAMED_MAP_SIZE)
        return udf_fail_descriptor(why);
    if (memcmp(map.data + MAP_NAME_AT, METADATA_MAP, strlen(METADATA_MAP)) != 0)
        return fail(why, FAILURE_UNSUPPORTED,
                    "this UDF image has a virtual or sparable partition, as packet writing makes, "
                    "which pleat does not read");
    udf_file file = {0};
    const udf_address at = {get32(map.data + METADATA_FILE_AT), index};
    const bool ok = map_plainly(partition, found, get16(map.data + NAMED_NUMBER_AT), why) &&
                    udf_file_read(disc, at, &file, why);
    array_free(partition);
    *partition = file.extents;
    return ok;
}

static bool map_partitions(udf_volume *disc, const volume_descriptors *found, failure *why)
{
    span maps = {found->logical_volume + MAPS_AT, disc->block_size - MAPS_AT};
    for (uint32_t i = 0; i < get32(found->logical_volume + MAP_COUNT_AT); i++) {
        span map;
        if (i == UDF_MAX_PARTITIONS || maps.size < 2 || !take_span(&maps, maps.data[1], &map))
            return udf_fail_descriptor(why);
        if (!map_partition(disc, (uint16_t)i, map, found, why))
            return false;
    }
    return true;
}

bool udf_volume_read(udf_volume *disc, source *image, uint64_t size, failure *why)
{
    *disc = (udf_volume){.image = image, .size = size};
    uint8_t block[UDF_MAX_BLOCK];
    volume_descriptors found;
    if (!find_anchor(disc, block, why))
        return false;
    if (!read_sequence(disc, block + MAIN_AT, &found) &&
        !read_sequence(disc, block + RESERVE_AT, &found))
        return udf_fail_descriptor(why);
    uint64_t offset;
    if (!map_partitions(disc, &found, why) ||
        !udf_read_block(disc, udf_address_of(found.logical_volume + FILE_SET_AT), block, &offset,
                        why))
        return false;
    disc->root = udf_address_of(block + ROOT_AT);
    return udf_tag_of((span){block, disc->block_size}) == UDF_FILE_SET || udf_fail_descriptor(why);
}

void udf_volume_free(udf_volume *disc)
{
    for (size_t i = 0; i < UDF_MAX_PARTITIONS; i++)
        array_free(&disc->partitions[i]);
}
