/* The rows that say where content lies: see "Tables" in docs/pleat-format.md. */
#ifndef PLEAT_FORMATS_PLEAT_CONTENT_H
#define PLEAT_FORMATS_PLEAT_CONTENT_H

#include "formats/base/array.h"
#include "formats/pleat/block.h"
#include "formats/pleat/budget.h"
#include "formats/pleat/unwrapped.h"

#define NO_CONTENT UINT32_MAX /* the content number of an empty file, or of any non-file */

/* The bytes of one distinct file, less any holes. */
typedef struct content_row {
    const extent *extents;
    size_t count;
    uint64_t size;
    const unwrapped_row *unwrapped; /* in place of any extents; or NULL */
} content_row;

/* A part of a large file, which a later file can share. */
typedef struct chunk_row {
    uint8_t digest[DIGEST_SIZE];
    extent where;
} chunk_row;

/* Composing replaces the contents of `page`. */
bool content_page_compose(buffer *page, const content_row *rows, size_t count, failure *why);
bool chunk_page_compose(buffer *page, const chunk_row *rows, size_t count, failure *why);
bool content_page_parse(span page, content_row *rows, size_t count, memory_budget *memory,
                        failure *why);
bool chunk_page_parse(span page, chunk_row *rows, size_t count, failure *why);

typedef ARRAY(extent) extent_list;

/* Appends `next` to an array of extents, or lengthens the last extent if `next` adjoins it. */
bool extents_append(extent_list *extents, extent next, failure *why);

#endif
