/* One decoder of a container, and its place in a sequential unit. */
#ifndef PLEAT_ARCHIVER_READ_INDEXED_CURSOR_H
#define PLEAT_ARCHIVER_READ_INDEXED_CURSOR_H

#include "archiver/read/indexed/page_cache.h"

/* A zeroed one is ready. */
typedef struct unit_cursor {
    unit_decoder *decoder;
    source *stream; /* the sequential unit that is open; or NULL */
} unit_cursor;

/* Decodes a page into an empty buffer. A page of a sequential unit must be its first, or follow the
 * one that this cursor read last. After a failure there, `bytes` has what came before the fault.
 * `made_of` is the input of a unit that is rebuilt. */
bool unit_cursor_read(unit_cursor *self, const content_map *map, page_id id, span made_of,
                      buffer *bytes, failure *why);
/* Closes the sequential unit that is open, if any. */
void unit_cursor_close(unit_cursor *self);
void unit_cursor_free(unit_cursor *self);

#endif
