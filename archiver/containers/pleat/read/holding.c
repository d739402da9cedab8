#include "archiver/containers/pleat/read/holding.h"

#include <stdlib.h>

holding_area holding_start(uint64_t memory, scratch_content content)
{
    return (holding_area){.memory_left = memory, .file = scratch_start(content)};
}

void holding_free(holding_area *area)
{
    scratch_close(&area->file);
}

static bool put_in_file(holding_area *area, span bytes, held_bytes *held)
{
    failure ignored;
    const uint64_t offset = area->file.size;
    area->is_file_unusable =
        area->is_file_unusable || !scratch_append(&area->file, bytes, &ignored);
    if (!area->is_file_unusable)
        *held = (held_bytes){.file_offset = offset, .size = bytes.size};
    return !area->is_file_unusable;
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
    return scratch_pour(&area->file, held->file_offset + offset, size, to, why);
}

void holding_release(holding_area *area, held_bytes *held)
{
    if (held->memory != NULL)
        area->memory_left += held->size;
    else if (held->size > 0)
        scratch_release(&area->file, held->file_offset, held->size);
    free(held->memory);
    *held = (held_bytes){0};
}
