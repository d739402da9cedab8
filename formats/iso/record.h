/* A directory record (ECMA-119, 9.1), which names a file and says where one section of it is.
 * ISO 9660 stores its numbers in both byte orders. Like Linux, this reads the little-endian half,
 * since some writers get the other one wrong. */
#ifndef PLEAT_FORMATS_ISO_RECORD_H
#define PLEAT_FORMATS_ISO_RECORD_H

#include "formats/base/failure.h"
#include "formats/base/wire.h"
#include "formats/iso/dates.h"

enum { ISO_SECTOR_SIZE = 2048, ISO_MIN_RECORD = 34, ISO_MAX_RECORD = 255 };

typedef enum iso_role { ISO_CHILD, ISO_SELF, ISO_PARENT } iso_role;

typedef struct iso_record {
    span identifier;
    span system_use;
    iso_date date;
    iso_role role;  /* a directory begins with records for itself and its parent */
    uint32_t block; /* the first of its extent */
    uint32_t size;
    uint16_t volume_number;
    uint8_t attribute_blocks; /* of the extended attribute record, which precedes the data */
    uint8_t unit_blocks;      /* an interleaved file has units of data, with gaps between them */
    uint8_t gap_blocks;
    bool is_directory;
    bool is_associated; /* with the file of the same name, as a Macintosh resource fork is */
    bool is_continued;  /* the next record has another section of the same file */
} iso_record;

/* Parses the record at the front of `from`. Its spans point into those bytes. */
bool iso_record_take(span *from, iso_record *record);

/* `rest` is the tail of a directory of `whole_size` bytes. Passes the zeros with which a sector
 * ends, and returns whether a record follows. */
bool iso_record_follows(span *rest, size_t whole_size);

static inline bool iso_fail_record(failure *why)
{
    return fail(why, FAILURE_DAMAGED, "damaged: an ISO 9660 directory record is malformed");
}

#endif
