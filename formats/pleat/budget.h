/* Memory for an index that is being read. A few stored bytes can describe an enormous index, so all
 * that it takes is counted against a limit. */
#ifndef PLEAT_FORMATS_PLEAT_BUDGET_H
#define PLEAT_FORMATS_PLEAT_BUDGET_H

#include "formats/base/arena.h"
#include "formats/base/wire.h"

typedef struct memory_budget {
    arena pool;
    uint64_t limit;
    uint64_t used;
} memory_budget;

/* Counts `count` items that the caller allocates itself. */
bool budget_charge(memory_budget *budget, uint64_t count, size_t item_size, failure *why);
/* These two allocate from the pool, or return NULL. The items are zeroed. */
void *budget_take(memory_budget *budget, uint64_t count, size_t item_size, failure *why);
char *budget_text(memory_budget *budget, span text, failure *why);

#endif
