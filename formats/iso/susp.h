/* The System Use Sharing Protocol (IEEE P1281), which divides the spare bytes of a directory record
 * into entries. Those that do not fit go on in a chain of continuation areas. */
#ifndef PLEAT_FORMATS_ISO_SUSP_H
#define PLEAT_FORMATS_ISO_SUSP_H

#include "formats/iso/volume.h"

enum { SUSP_SIGNATURE_SIZE = 2 };

typedef struct susp_entry {
    span signature; /* empty after the last entry */
    span data;
} susp_entry;

typedef struct susp_reader {
    const iso_volume *disc;
    uint8_t skipped; /* bytes in front of each record's entries */
    bool has_xa;     /* the records begin with the field of CD-ROM XA */
    span rest;
    buffer area;
    uint64_t next_address; /* of the continuation area that comes after `rest` */
    uint32_t next_size;    /* or 0 */
    uint32_t area_count;   /* for this record */
    uint64_t bytes_read;   /* of continuation areas, for all records */
} susp_reader;

/* Whether a tree uses the protocol, going by the first record of its root. Free the reader whatever
 * the result. */
bool susp_start(susp_reader *reader, const iso_volume *disc, const iso_record *first);
void susp_begin_record(susp_reader *reader, const iso_record *record);
/* The entry is valid until the next call. */
bool susp_next(susp_reader *reader, susp_entry *next, failure *why);
void susp_free(susp_reader *reader);

bool susp_fail_entry(failure *why);

#endif
