/* Lays out the records that the writer emits. Each function appends to a buffer. */
#ifndef PLEAT_FORMATS_ZIP_COMPOSE_H
#define PLEAT_FORMATS_ZIP_COMPOSE_H

#include "formats/zip/reader.h"

typedef struct zip_style {
    bool in_utc;
    bool is_streamed;    /* no reader of it can wait for the directory */
    bool has_descriptor; /* the CRC and sizes follow the payload */
    bool is_zip64;       /* the local header has 64-bit sizes */
} zip_style;

/* A part of the archive, and an offset in it. An archive in one piece has only the disk 0. */
typedef struct zip_place {
    uint16_t disk;
    uint64_t offset;
} zip_place;

/* What the end records say of the directory. */
typedef struct zip_extent {
    zip_place start;
    zip_place end; /* where those records begin */
    uint64_t size;
    uint64_t count;
    uint64_t count_on_last_disk;
} zip_extent;

bool compose_local(buffer *to, const entry *from, zip_style style, failure *why);
bool compose_descriptor(buffer *to, const entry *from, zip_style style, failure *why);
bool compose_central(buffer *to, const entry *from, zip_style style, uint64_t offset, span index,
                     failure *why);
/* Another archive's central header, for its entry at a new place. */
bool compose_moved_central(buffer *to, const zip_entry *member, zip_place place, failure *why);
bool compose_end(buffer *to, const zip_extent *directory, span comment, failure *why);

#endif
