/* Rock Ridge (IEEE P1282), which adds to a directory record what POSIX knows of a file. */
#ifndef PLEAT_FORMATS_ISO_ROCK_RIDGE_H
#define PLEAT_FORMATS_ISO_ROCK_RIDGE_H

#include "formats/iso/susp.h"

typedef enum iso_encoding {
    ISO_AS_IS,
    ISO_ZISOFS,
    ISO_ZISOFS_OTHER, /* zisofs2, with a method other than zlib */
    ISO_SPARSE
} iso_encoding;

typedef struct rock_ridge {
    buffer name;   /* empty where there is none */
    buffer target; /* of a symbolic link */
    iso_date modified;
    uint64_t decoded_size; /* unless the encoding is ISO_AS_IS */
    iso_encoding encoding;
    uint32_t mode; /* with the file's type, as POSIX has it; 0 where there are no attributes */
    uint32_t user_id;
    uint32_t group_id;
    uint32_t device_major;
    uint32_t device_minor;
    /* ISO 9660 allows eight levels. A deeper directory is moved, and leaves a placeholder. */
    uint32_t moved_to; /* in a placeholder: the directory's block; else 0 */
    bool was_moved;    /* in the directory's record at its new place */
    bool is_present;   /* the record has some entry of Rock Ridge */
    bool is_link;
    bool needs_slash; /* in front of the target's next component */
} rock_ridge;

/* Keeps the memory of `into`, which starts out zeroed. */
bool rock_ridge_read(rock_ridge *into, susp_reader *entries, const iso_record *record,
                     failure *why);
void rock_ridge_free(rock_ridge *fields);

#endif
