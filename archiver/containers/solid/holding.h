/* Keeps decoded bytes that are needed again later: in memory up to a limit, and beyond that in a
 * file in TMPDIR that has no name. */
#ifndef PLEAT_ARCHIVER_CONTAINERS_SOLID_HOLDING_H
#define PLEAT_ARCHIVER_CONTAINERS_SOLID_HOLDING_H

#include "formats/base/output.h"

/* The most that an extraction holds in memory. */
enum { HOLDING_MEMORY = 96 << 20 };

typedef struct holding_area {
    uint64_t memory_left;
    int fd; /* -1 until it is needed */
    uint64_t file_size;
    bool is_file_unusable;
    buffer window;
} holding_area;

/* A zeroed one holds nothing. */
typedef struct held_bytes {
    uint8_t *memory; /* NULL if they are in the file */
    uint64_t file_offset;
    size_t size;
} held_bytes;

/* What came from an encrypted archive `is_secret`, and never goes to the file. */
holding_area holding_start(uint64_t memory, bool is_secret);
void holding_free(holding_area *area);

/* Copies the bytes. False if there is no room for them anywhere. */
bool holding_put(holding_area *area, span bytes, held_bytes *held);
/* Writes `size` of them, from `offset` on. */
bool holding_get(holding_area *area, const held_bytes *held, size_t offset, size_t size, sink *to,
                 failure *why);
void holding_release(holding_area *area, held_bytes *held);

#endif
