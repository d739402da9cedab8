/* A buffer between two stretches of pages that cannot be touched.
 *
 * Only one of its ends can meet a guard, unless it fills whole pages. The gap at the other end
 * holds a pattern that shows stray writes. Stray reads there need a second, mirrored run. */
#ifndef PLEAT_CONFORMANCE_GUARDED_H
#define PLEAT_CONFORMANCE_GUARDED_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { GUARD_SIZE = 256 << 10 }; /* a multiple of any page size */

typedef enum guarded_end { GUARD_THE_END, GUARD_THE_START } guarded_end;

typedef struct guarded {
    uint8_t *data; /* zeros at first; NULL where there was no memory */
    size_t size;
    uint8_t *pages;
    size_t pages_size;
} guarded;

guarded guarded_make(size_t size, size_t alignment, guarded_end end);
void guarded_make_read_only(const guarded *memory);

/* Looks for a changed byte in the gaps, and gives its place relative to `data`. */
bool guarded_find_stray_write(const guarded *memory, ptrdiff_t *offset);

void guarded_free(guarded *memory);

#endif
