#include "formats/iso/volume.h"

/* 8.1 */
#define STANDARD_NAME "CD001"
enum { STANDARD_NAME_AT = 1, VERSION_AT = 6, MAX_DESCRIPTORS = 256 };
enum { BOOT_RECORD = 0, PRIMARY = 1, SUPPLEMENTARY = 2, TERMINATOR = 255 };
/* 8.4 and 8.5 */
enum { SPACE_AT = 80, ESCAPES_AT = 88, SET_SIZE_AT = 120, NUMBER_AT = 124, BLOCK_SIZE_AT = 128 };
enum { ROOT_AT = 156, CREATED_AT = 813, ENHANCED_VERSION = 2, MIN_BLOCK = 512 };
/* El Torito, 2.0 */
#define EL_TORITO "EL TORITO SPECIFICATION"
enum { BOOT_SYSTEM_AT = 7, BOOT_CATALOG_AT = 71 };

bool iso_has_descriptor_at(source *image, uint64_t offset)
{
    uint8_t head[VERSION_AT];
    failure ignored;
    return source_read(image, offset, head, sizeof head, &ignored) && head[0] == PRIMARY &&
           span_has_at((span){head, sizeof head}, STANDARD_NAME_AT, STANDARD_NAME);
}

/* ISO 2022's escape sequences for the three levels of UCS-2 */
static bool is_joliet(span descriptor)
{
    return span_has_at(descriptor, ESCAPES_AT, "%/@") ||
           span_has_at(descriptor, ESCAPES_AT, "%/C") || span_has_at(descriptor, ESCAPES_AT, "%/E");
}

/* The root's record has a fixed size, and not every writer fills in its lengths. */
static void add_tree(iso_volume *disc, iso_tree tree, const uint8_t *descriptor)
{
    uint8_t bytes[ISO_MIN_RECORD] = {ISO_MIN_RECORD, [ISO_MIN_RECORD - 2] = 1};
    memcpy(bytes + 1, descriptor + ROOT_AT + 1, ISO_MIN_RECORD - 3);
    iso_record *root = &disc->roots[tree];
    if (disc->has_tree[tree] || !iso_record_take(&(span){bytes, sizeof bytes}, root))
        return;
    root->identifier = root->system_use = (span){0};
    root->is_directory = disc->has_tree[tree] = true;
}

static void take_descriptor(iso_volume *disc, span descriptor)
{
    const uint8_t *fields = descriptor.data;
    if (fields[0] == PRIMARY && !disc->has_tree[ISO_PRIMARY]) {
        disc->block_size = get16(fields + BLOCK_SIZE_AT);
        disc->space = (uint64_t)get32(fields + SPACE_AT) * disc->block_size;
        disc->set_size = get16(fields + SET_SIZE_AT);
        disc->number = get16(fields + NUMBER_AT);
        disc->created = iso_long_date(fields + CREATED_AT);
        add_tree(disc, ISO_PRIMARY, fields);
    } else if (fields[0] == SUPPLEMENTARY && is_joliet(descriptor)) {
        add_tree(disc, ISO_JOLIET, fields);
    } else if (fields[0] == SUPPLEMENTARY && fields[VERSION_AT] == ENHANCED_VERSION) {
        add_tree(disc, ISO_ENHANCED, fields);
    } else if (fields[0] == BOOT_RECORD && span_has_at(descriptor, BOOT_SYSTEM_AT, EL_TORITO)) {
        disc->boot_catalog = (uint64_t)get32(fields + BOOT_CATALOG_AT) * ISO_SECTOR_SIZE;
    }
}

bool iso_volume_read(iso_volume *disc, failure *why)
{
    uint8_t sector[ISO_SECTOR_SIZE];
    const span descriptor = {sector, sizeof sector};
    for (uint64_t i = 0; i < MAX_DESCRIPTORS; i++) {
        const uint64_t offset = disc->start + ISO_SYSTEM_AREA + i * ISO_SECTOR_SIZE;
        if (!source_read(disc->image, offset, sector, sizeof sector, why))
            return false;
        if (!span_has_at(descriptor, STANDARD_NAME_AT, STANDARD_NAME) || sector[0] == TERMINATOR)
            break;
        take_descriptor(disc, descriptor);
    }
    /* 6.2.2. The size is 0 where there was no primary descriptor. */
    return (disc->block_size >= MIN_BLOCK && ISO_SECTOR_SIZE % disc->block_size == 0) ||
           fail(why, FAILURE_DAMAGED, "damaged: the image has no sound ISO 9660 volume descriptor");
}

uint64_t iso_data_address(const iso_volume *disc, const iso_record *record)
{
    return ((uint64_t)record->block + record->attribute_blocks) * disc->block_size;
}

bool iso_volume_fetch(const iso_volume *disc, uint64_t address, uint8_t *to, size_t size,
                      failure *why)
{
    return address >= disc->origin ? source_read(disc->image, address - disc->origin, to, size, why)
                                   : iso_fail_earlier_session(why);
}

bool iso_fail_earlier_session(failure *why)
{
    return fail(why, FAILURE_UNSUPPORTED,
                "its content is in an earlier session of the disc, which this image lacks");
}
