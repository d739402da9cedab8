#include "formats/pleat/budget.h"

#include "formats/base/buffer.h"

#include <inttypes.h>

bool budget_charge(memory_budget *budget, uint64_t count, size_t item_size, failure *why)
{
    uint64_t size;
    if (__builtin_mul_overflow(count, item_size, &size) ||
        size > min_u64(budget->limit, SIZE_MAX / 2) - budget->used)
        return fail_with_remedy(why, FAILURE_LIMIT, REMEDY_MORE_MEMORY,
                                "refused: its index needs more memory than the limit of %" PRIu64
                                " MiB",
                                budget->limit >> 20);
    budget->used += size;
    return true;
}

void *budget_take(memory_budget *budget, uint64_t count, size_t item_size, failure *why)
{
    if (!budget_charge(budget, count, item_size, why))
        return NULL;
    void *items = arena_take(&budget->pool, (size_t)count * item_size, why);
    return items != NULL ? memset(items, 0, (size_t)count * item_size) : NULL;
}

char *budget_text(memory_budget *budget, span text, failure *why)
{
    return budget_charge(budget, text.size + 1, 1, why)
               ? arena_text(&budget->pool, (const char *)text.data, text.size, why)
               : NULL;
}
