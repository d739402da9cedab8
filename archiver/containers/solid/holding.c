#include "archiver/containers/solid/holding.h"

#include "archiver/fs/staged_file.h"

#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

enum { READ_STEP = 256 << 10 };

holding_area holding_start(uint64_t memory, bool is_secret)
{
    return (holding_area){.memory_left = memory, .fd = -1, .is_file_unusable = is_secret};
}

void holding_free(holding_area *area)
{
    if (area->fd >= 0)
        close(area->fd);
    buffer_free(&area->window);
}

static bool put_in_file(holding_area *area, span bytes, held_bytes *held)
{
    failure ignored;
    if (area->fd < 0 && !area->is_file_unusable)
        area->fd = open_scratch_file(&ignored);
    if (area->fd >= 0 && !area->is_file_unusable &&
        write_all(area->fd, bytes.data, bytes.size, &ignored)) {
        *held = (held_bytes){.file_offset = area->file_size, .size = bytes.size};
        area->file_size += bytes.size;
        return true;
    }
    area->is_file_unusable = true;
    return false;
}

bool holding_put(holding_area *area, span bytes, held_bytes *held)
{
    uint8_t *memory = bytes.size <= area->memory_left ? malloc(bytes.size) : NULL;
    if (memory == NULL)
        return put_in_file(area, bytes, held);
    if (bytes.size >= LARGE_BUFFER)
        prefer_huge_pages(memory, bytes.size);
    *held = (held_bytes){.memory = memcpy(memory, bytes.data, bytes.size), .size = bytes.size};
    area->memory_left -= bytes.size;
    return true;
}

bool holding_get(holding_area *area, const held_bytes *held, size_t offset, size_t size, sink *to,
                 failure *why)
{
    if (held->memory != NULL)
        return to->write(to, held->memory + offset, size, why);
    volumes file = volumes_of(area->fd, held->file_offset + offset, size);
    for (size_t done = 0; done < size; done += READ_STEP) {
        const size_t step = min_size(READ_STEP, size - done);
        if (!buffer_reserve(&area->window, step, why) ||
            !source_read(&file.source, done, area->window.data, step, why) ||
            !to->write(to, area->window.data, step, why))
            return false;
    }
    return true;
}

void holding_release(holding_area *area, held_bytes *held)
{
    if (held->memory != NULL)
        area->memory_left += held->size;
    else if (held->size > 0) /* where this fails, the space comes back at the end */
        fallocate(area->fd, FALLOC_FL_PUNCH_HOLE | FALLOC_FL_KEEP_SIZE, (off_t)held->file_offset,
                  (off_t)held->size);
    free(held->memory);
    *held = (held_bytes){0};
}
