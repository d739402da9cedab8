/* A content that is made from other contents: see "Unwrapped content" in docs/pleat-format.md. */
#ifndef PLEAT_FORMATS_PLEAT_UNWRAPPED_H
#define PLEAT_FORMATS_PLEAT_UNWRAPPED_H

#include "formats/pleat/budget.h"
#include "formats/pleat/fields.h"

/* A content's height is 0 if it lies in blocks, and else 1 more than that of its highest part. */
enum { MAX_HEIGHT = 4 };

enum { SEGMENT_MAX = 64 << 20, SEGMENT_INPUT_MAX = 256 << 20 };

/* A run of another content's bytes. */
typedef struct content_slice {
    uint32_t content;
    uint64_t offset;
    uint64_t length; /* 0 for all of the content */
} content_slice;

/* A rebuilt segment's first slice is its recipe, and the others are its inner bytes. Any other
 * segment is its one slice. */
typedef struct segment_row {
    uint64_t size;
    uint32_t slice_count;
    uint32_t crc32; /* of the bytes that are rebuilt */
    bool is_rebuilt;
} segment_row;

typedef struct unwrapper_label {
    const char *name;
    uint32_t id;
} unwrapper_label;

typedef struct unwrapped_row {
    unwrapper_label label;
    const segment_row *segments;
    size_t segment_count;
    const content_slice *slices; /* those of all segments, in order */
    size_t slice_count;
} unwrapped_row;

/* The columns that such rows have on a page of contents. */
enum { COLUMN_SEGMENTS, COLUMN_SIZES, COLUMN_PARTS, COLUMN_RANGES, UNWRAPPED_COLUMNS };

/* `latest` is the number of the latest slice's content on the page, or 0. */
void write_unwrapped(field_writer *columns, const unwrapped_row *row, uint32_t *latest);
/* NULL if memory runs out. A malformed row breaks a column. */
const unwrapped_row *read_unwrapped(field_reader *columns, uint32_t *latest, memory_budget *memory,
                                    failure *why);

uint64_t unwrapped_size(const unwrapped_row *row);
/* A copy with all that the row points to but its label; or NULL. */
unwrapped_row *unwrapped_copy(const unwrapped_row *row, arena *pool, failure *why);

#endif
