/* Keeps decoded bytes that are needed again later: in memory up to a limit, and beyond that in a
 * scratch file. */
#ifndef PLEAT_ARCHIVER_CONTAINERS_PLEAT_READ_HOLDING_H
#define PLEAT_ARCHIVER_CONTAINERS_PLEAT_READ_HOLDING_H

#include "archiver/fs/scratch_file.h"

typedef struct holding_area {
    uint64_t memory_left;
    scratch_file file;
    bool is_file_unusable;
} holding_area;

/* A zeroed one holds nothing. */
typedef struct held_bytes {
    uint8_t *memory; /* NULL if they are in the file */
    uint64_t file_offset;
    size_t size;
} held_bytes;

holding_area holding_start(uint64_t memory, scratch_content content);
void holding_free(holding_area *area);

/* Copies the bytes. False if there is no room for them anywhere. */
bool holding_put(holding_area *area, span bytes, held_bytes *held);
/* Writes `size` of them, from `offset` on. */
bool holding_get(holding_area *area, const held_bytes *held, size_t offset, size_t size, sink *to,
                 failure *why);
void holding_release(holding_area *area, held_bytes *held);

#endif
