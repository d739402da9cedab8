/* A file of an ISO 9660 tree, put together from its directory records and their Rock Ridge. */
#ifndef PLEAT_FORMATS_ISO_FILE_H
#define PLEAT_FORMATS_ISO_FILE_H

#include "formats/entry.h"
#include "formats/iso/rock_ridge.h"
#include "formats/iso/zisofs.h"

typedef enum iso_place { ISO_IN_IMAGE, ISO_IN_EARLIER_SESSION, ISO_ON_OTHER_DISC } iso_place;

/* All that it takes to read a file. */
typedef struct iso_content {
    const disc_extent *extents;
    size_t extent_count;
    uint64_t address; /* of the first byte, by which files that share it are known; 0 if empty */
    uint64_t stored_size;
    iso_encoding encoding;
    iso_place place;
} iso_content;

typedef struct iso_file {
    entry entry;
    metadata metadata;
    iso_content content;
    disc_extents extents; /* the memory of the content's */
} iso_file;

/* Fills in all but the name and the content. The struct starts out zeroed, and keeps its memory. */
void iso_file_describe(iso_file *file, const iso_record *record, const rock_ridge *posix);
/* Call it for each record of a regular file. Only one of 4 GiB or more needs several. */
bool iso_file_add_section(iso_file *file, const iso_volume *disc, const iso_record *record,
                          failure *why);

/* `size` is that of the entry. */
bool iso_content_pour(source *image, const iso_content *content, uint64_t size, inflater *decoder,
                      sink *to, failure *why);

#endif
