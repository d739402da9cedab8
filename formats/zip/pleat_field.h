/* pleat's own extra field, and the piece index inside it: see docs/format.md. */
#ifndef PLEAT_FORMATS_ZIP_PLEAT_FIELD_H
#define PLEAT_FORMATS_ZIP_PLEAT_FIELD_H

#include "formats/base/buffer.h"
#include "formats/blocks.h"
#include "formats/entry.h"
#include "formats/zip/header.h"

/* An index has to fit into the 64 KiB that all of an entry's extra fields share. */
enum { INDEX_MAX_SIZE = 64000, INDEX_MAX_PIECES = 7990 };
enum { PLEAT_FIELD_MAX = INDEX_MAX_SIZE + 128 + METHOD_NAME_MAX };

typedef struct pleat_field {
    const uint8_t *digest;
    span index;
    span codec_name;
    uint32_t nanoseconds;
    bool name_is_bytes; /* the name is in no known encoding, and must not be decoded */
} pleat_field;

/* Leaves out what describes the content, if another tool has replaced that. */
pleat_field pleat_field_read(const zip_header *header);
/* Writes nothing if there is nothing to say. */
uint8_t *pleat_field_put(uint8_t *to, const pleat_field *field, uint32_t crc32);

typedef struct indexed_piece {
    uint64_t raw_offset;
    uint64_t coded_offset;
    size_t raw_size;
    size_t coded_size; /* with whatever joins it to the next */
    uint32_t crc32;
} indexed_piece;

typedef struct piece_index {
    span rest;
    uint64_t entry_size;
    size_t piece_size;
    indexed_piece piece; /* set by piece_index_next() */
} piece_index;

/* Fails unless the pieces add up to the entry's sizes and CRC, and each is of a size that a codec
 * with this largest block could have written. */
bool piece_index_open(piece_index *index, span bytes, const entry *of, size_t max_piece_size);
bool piece_index_next(piece_index *index);

/* Builds an index, starting from an empty buffer. Every piece but the last has the first's size. */
bool piece_index_add(buffer *bytes, const indexed_piece *piece, failure *why);

#endif
