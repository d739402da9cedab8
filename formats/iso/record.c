#include "formats/iso/record.h"

#include "formats/base/buffer.h"

/* 9.1 */
enum { ATTRIBUTES_AT = 1, BLOCK_AT = 2, SIZE_AT = 10, DATE_AT = 18, FLAGS_AT = 25, UNIT_AT = 26 };
enum { GAP_AT = 27, VOLUME_AT = 28, IDENTIFIER_SIZE_AT = 32, FIXED_SIZE = 33 };
/* 9.1.6 */
enum { IS_DIRECTORY = 0x02, IS_ASSOCIATED = 0x04, IS_CONTINUED = 0x80 };

/* 7.6.2 */
static iso_role role_of(span identifier)
{
    if (identifier.size > 1 || identifier.data[0] > 1)
        return ISO_CHILD;
    return identifier.data[0] == 0 ? ISO_SELF : ISO_PARENT;
}

bool iso_record_take(span *from, iso_record *record)
{
    span rest, fixed, identifier, padding;
    if (from->size == 0 || !take_span(from, from->data[0], &rest) ||
        !take_span(&rest, FIXED_SIZE, &fixed) ||
        !take_span(&rest, fixed.data[IDENTIFIER_SIZE_AT], &identifier) || identifier.size == 0)
        return false;
    if (identifier.size % 2 == 0)
        take_span(&rest, 1, &padding);
    const uint8_t flags = fixed.data[FLAGS_AT];
    *record = (iso_record){.identifier = identifier,
                           .system_use = rest,
                           .date = iso_short_date(fixed.data + DATE_AT),
                           .role = role_of(identifier),
                           .block = get32(fixed.data + BLOCK_AT),
                           .size = get32(fixed.data + SIZE_AT),
                           .volume_number = get16(fixed.data + VOLUME_AT),
                           .attribute_blocks = fixed.data[ATTRIBUTES_AT],
                           .unit_blocks = fixed.data[UNIT_AT],
                           .gap_blocks = fixed.data[GAP_AT],
                           .is_directory = flags & IS_DIRECTORY,
                           .is_associated = flags & IS_ASSOCIATED,
                           .is_continued = flags & IS_CONTINUED};
    return true;
}

/* 6.8.1.1 */
bool iso_record_follows(span *rest, size_t whole_size)
{
    for (span unused; rest->size > 0 && rest->data[0] == 0;) {
        const size_t used = (whole_size - rest->size) % ISO_SECTOR_SIZE;
        take_span(rest, min_size(rest->size, ISO_SECTOR_SIZE - used), &unused);
    }
    return rest->size > 0;
}
