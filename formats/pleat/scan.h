/* Finds the records of a file that is torn or damaged, without help from any index. */
#ifndef PLEAT_FORMATS_PLEAT_SCAN_H
#define PLEAT_FORMATS_PLEAT_SCAN_H

#include "formats/base/array.h"
#include "formats/pleat/record.h"

typedef struct found_record {
    uint64_t position; /* differs from the header's offset if bytes before it were cut out */
    record_header header;
} found_record;

typedef ARRAY(found_record) found_records;

/* Finds the first sound header at or after `position`, of the archive `id`. Where `id` is NULL, it
 * finds a header of any archive, provided that it lies at its own offset. `found->position` is
 * `size` if there is none. What cannot be read counts as holding no header. */
void scan_next(source *from, uint64_t size, uint64_t position, const archive_id *id,
               found_record *found);

/* Moves on from a record to the next of its archive, as scan_next() would give it. */
void scan_advance(source *from, uint64_t size, found_record *record);

/* The size of the file less any zeros at its end. What cannot be read counts as other bytes. */
uint64_t scan_before_zeros(source *from, uint64_t size);
/* If only zeros follow a sound end record, the offset just past that record; else `size`. */
uint64_t scan_unpadded_size(source *from, uint64_t size);

/* If the archive's last record is a sound end record in its place, the offset just past it; else
 * `size`. So what is left out holds nothing of the archive. Padding of zeros is not left out, and
 * nor is another archive that begins there. */
uint64_t scan_size_without_junk(source *from, uint64_t size, const archive_id *id);

/* Finds the ID of an archive whose head is lost or has moved. */
bool scan_for_id(source *from, uint64_t size, archive_id *id);

/* Appends each header of the archive, in the file's order. Records of parity are
 * many, so of each run of them only the first is kept. */
bool scan_all(source *from, uint64_t size, const archive_id *id, found_records *found,
              failure *why);

#endif
