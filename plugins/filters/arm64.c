/* The ARM64 branch filter. BL holds the distance to a function in instructions, and ADRP the
 * distance to some data in pages. Both repeat once they are absolute. ADRP is converted only within
 * 512 MiB, since other data is often taken for one that reaches further. */
#include "plugins/common/bytes.h"
#include "plugins/filters/filters.h"

enum { INSTRUCTION_SIZE = 4, PAGE_BITS = 12 };

/* The encodings of section C6.2 of the Arm Architecture Reference Manual. */
static const uint32_t bl_mask = 0xFC000000;
static const uint32_t bl = 0x94000000;
static const uint32_t adrp_mask = 0x9F000000;
static const uint32_t adrp = 0x90000000;

/* ADRP's 21 bits of distance are two fields. */
enum { LOW_AT = 29, LOW_BITS = 2, HIGH_AT = 5, DISTANCE_BITS = 21, NEAR_BITS = 18 };

static uint32_t low_bits(uint32_t value, unsigned count)
{
    return value & ((1U << count) - 1);
}

/* Extends the sign of a near distance to all of ADRP's bits. */
static uint32_t as_near(uint32_t distance)
{
    const uint32_t sign = 1U << (NEAR_BITS - 1);
    return low_bits((low_bits(distance, NEAR_BITS) ^ sign) - sign, DISTANCE_BITS);
}

static uint32_t convert_adrp(conversion way, uint32_t word, uint32_t address)
{
    const uint32_t pages = low_bits(word >> HIGH_AT, DISTANCE_BITS - LOW_BITS) << LOW_BITS |
                           low_bits(word >> LOW_AT, LOW_BITS);
    if (pages != as_near(pages))
        return word;
    const uint32_t target = as_near(convert_target(way, pages, address >> PAGE_BITS));
    return adrp | low_bits(target, LOW_BITS) << LOW_AT | target >> LOW_BITS << HIGH_AT |
           low_bits(word, HIGH_AT);
}

static pleat_status convert(conversion way, pleat_cursor *cursor, uint8_t *data, size_t size)
{
    const uint32_t start = (uint32_t)cursor->position;
    for (size_t at = 0; at + INSTRUCTION_SIZE <= size; at += INSTRUCTION_SIZE) {
        const uint32_t word = load_le32(data + at);
        const uint32_t address = start + (uint32_t)at;
        if ((word & bl_mask) == bl)
            store_le32(data + at,
                       bl | (convert_target(way, word, address / INSTRUCTION_SIZE) & ~bl_mask));
        else if ((word & adrp_mask) == adrp)
            store_le32(data + at, convert_adrp(way, word, address));
    }
    cursor->unfinished = size % INSTRUCTION_SIZE;
    return PLEAT_OK;
}

static pleat_status encode(pleat_call *call, pleat_cursor *cursor, uint8_t *data, size_t size)
{
    (void)call;
    return convert(TO_ABSOLUTE, cursor, data, size);
}

static pleat_status decode(pleat_call *call, pleat_cursor *cursor, uint8_t *data, size_t size)
{
    (void)call;
    return convert(TO_RELATIVE, cursor, data, size);
}

const pleat_filter arm64_filter = {
    .size = sizeof arm64_filter,
    .id = FILTER_ID_ARM64,
    .name = "arm64",
    .summary = "for ARM64 programs",
    .encode = encode,
    .decode = decode,
    .is_resumable = 1,
};
