/* The rules defined so far, by first byte and tier. Each side has its own idea of an item. */
#ifndef PLEAT_REPAIR_RULE_LISTS_H
#define PLEAT_REPAIR_RULE_LISTS_H

#include "plugins/repair/arena.h"
#include "plugins/repair/format.h"

#include <string.h>

/* A list doubles by moving, so it has used up less than four times its greatest size. */
enum { LIST_ITEMS_PER_RULE = 4 };

typedef struct rule_list {
    uint32_t start;
    uint32_t size;
} rule_list;

typedef struct rule_lists {
    rule_list by_first[BYTE_VALUES][TIERS];
    uint32_t capacities[BYTE_VALUES][TIERS];
    uint32_t items_used;
    uint64_t items[];
} rule_lists;

static inline rule_lists *rule_lists_take(size_t raw_size, arena *memory)
{
    const size_t items = (size_t)max_definitions(raw_size) * LIST_ITEMS_PER_RULE;
    return arena_take(memory, 1, sizeof(rule_lists) + items * sizeof(uint64_t));
}

static inline void rule_lists_clear(rule_lists *all)
{
    memset(all, 0, sizeof *all);
}

/* Returns the item's place on its list. */
static inline uint32_t rule_lists_add(rule_lists *all, uint8_t first, unsigned tier, uint64_t item)
{
    rule_list *const home = &all->by_first[first][tier];
    uint32_t *const capacity = &all->capacities[first][tier];
    if (home->size == *capacity) {
        memcpy(all->items + all->items_used, all->items + home->start, home->size * sizeof item);
        home->start = all->items_used;
        *capacity = home->size > 0 ? 2 * home->size : 2;
        all->items_used += *capacity;
    }
    all->items[home->start + home->size] = item;
    return home->size++;
}

/* The last item fills the gap, and is returned. */
static inline uint64_t rule_lists_remove(rule_lists *all, rule_list *home, uint32_t place)
{
    uint64_t *const items = all->items + home->start;
    return items[place] = items[--home->size];
}

#endif
