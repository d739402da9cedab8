/* The volume descriptors of one session (ECMA-119, 8), which lead to its directory trees. A session
 * can have several trees over the same data, which differ in the names that they allow.
 *
 * An *address* counts bytes from the start of the disc, and an *offset* from that of the image. */
#ifndef PLEAT_FORMATS_ISO_VOLUME_H
#define PLEAT_FORMATS_ISO_VOLUME_H

#include "formats/base/input.h"
#include "formats/iso/record.h"

/* 6.2.1: the descriptors follow a session's system area. */
enum { ISO_SYSTEM_AREA = 16 * ISO_SECTOR_SIZE };

typedef enum iso_tree {
    ISO_PRIMARY,  /* short names in capitals, unless Rock Ridge adds others */
    ISO_JOLIET,   /* names in UTF-16 */
    ISO_ENHANCED, /* ISO 9660:1999, with any bytes in names, and no version numbers */
    ISO_TREE_COUNT
} iso_tree;

typedef struct iso_volume {
    source *image;
    uint64_t size;         /* of the image */
    uint64_t origin;       /* the image's address: above 0 if it lacks the earlier sessions */
    uint64_t start;        /* the session's offset */
    uint64_t space;        /* the volume's size, from the start of the session or of the disc */
    uint64_t boot_catalog; /* El Torito's address, or 0 */
    iso_date created;
    uint32_t block_size;
    uint16_t set_size; /* how many discs belong together */
    uint16_t number;   /* of this one among them */
    bool has_tree[ISO_TREE_COUNT];
    iso_record roots[ISO_TREE_COUNT]; /* without their spans */
} iso_volume;

/* Whether a primary volume descriptor is at that offset. */
bool iso_has_descriptor_at(source *image, uint64_t offset);
/* Reads the descriptors of the session that begins at `disc->start`. */
bool iso_volume_read(iso_volume *disc, failure *why);

/* The address of a record's data, which is behind any extended attribute record. */
uint64_t iso_data_address(const iso_volume *disc, const iso_record *record);
bool iso_volume_fetch(const iso_volume *disc, uint64_t address, uint8_t *to, size_t size,
                      failure *why);
bool iso_fail_earlier_session(failure *why);

#endif
