#include "formats/base/array.h"

bool array_grow(void *items, size_t count, size_t *capacity, size_t more, size_t item_size,
                failure *why)
{
    buffer bytes = {.size = count * item_size, .capacity = *capacity * item_size};
    memcpy(&bytes.data, items, sizeof bytes.data);
    if (more > SIZE_MAX / item_size)
        return fail_memory(why);
    if (!buffer_reserve(&bytes, more * item_size, why))
        return false;
    memcpy(items, &bytes.data, sizeof bytes.data);
    *capacity = bytes.capacity / item_size;
    return true;
}
