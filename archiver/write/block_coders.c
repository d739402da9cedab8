#include "archiver/write/block_coders.h"

#include <stdlib.h>

bool block_coders_start(block_coders *self, unsigned threads, uint64_t memory_limit, failure *why)
{
    *self = (block_coders){.items = calloc(threads, sizeof *self->items)};
    if (self->items == NULL)
        return fail_memory(why);
    for (; self->count < threads; self->count++)
        self->items[self->count].coder = coder_start(memory_limit);
    return true;
}

void block_coders_free(block_coders *self)
{
    FOR_EACH (each, self) {
        coder_free(&each->coder);
        buffer_free(&each->scratch);
    }
    free(self->items);
}
