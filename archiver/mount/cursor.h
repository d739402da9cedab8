/* A decoder with its position, which turns units into pages. One thread at a time may use it. */
#ifndef PLEAT_ARCHIVER_MOUNT_CURSOR_H
#define PLEAT_ARCHIVER_MOUNT_CURSOR_H

#include "archiver/mount/cache.h"

/* A zeroed one is ready for use. */
typedef struct unit_cursor {
    unit_decoder *decoder;
    source *stream; /* of the sequential unit that is open; or NULL */
} unit_cursor;

/* Fills the empty `bytes` with a page. That of a sequential unit must be its first, or follow the
 * one that this cursor read last. After a failure there, `bytes` has what came before the fault,
 * and is always short of the whole page. */
bool unit_cursor_read(unit_cursor *self, const content_map *map, page_id id, buffer *bytes,
                      failure *why);
void unit_cursor_free(unit_cursor *self);

#endif
