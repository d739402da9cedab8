/* An array of one type that grows. A zeroed one is empty.
 *
 *     typedef ARRAY(extent) extent_array;
 *     extent_array all = {0};
 *     if (array_push(&all, next, why))
 *         FOR_EACH(each, &all)
 *             total += each->length;
 *     array_free(&all);
 *
 * The macros take a pointer to the array, and evaluate it more than once. */
#ifndef PLEAT_FORMATS_BASE_ARRAY_H
#define PLEAT_FORMATS_BASE_ARRAY_H

#include "formats/base/buffer.h"

#include <stdlib.h>

#define ARRAY(type)                                                                                \
    struct {                                                                                       \
        __typeof__(type) *items;                                                                   \
        size_t count;                                                                              \
        size_t capacity;                                                                           \
    }

/* Makes room for `more` items beyond the count. Afterwards `items` is never NULL. */
#define array_reserve(array, more, why)                                                            \
    array_grow(&(array)->items, (array)->count, &(array)->capacity, more,                          \
               sizeof(__typeof__(*(array)->items)), why)

/* `item` is evaluated only once there is room, and before the count rises. */
#define array_push(array, item, why)                                                               \
    (((array)->count < (array)->capacity || array_reserve(array, 1, why)) &&                       \
     ((array)->items[(array)->count] = (item), ++(array)->count > 0))

#define array_last(array) (&(array)->items[(array)->count - 1])

#define array_reverse(array)                                                                       \
    do {                                                                                           \
        for (size_t low = 0, high = (array)->count; low + 1 < high; low++, high--) {               \
            const __typeof__(*(array)->items) was_low = (array)->items[low];                       \
            (array)->items[low] = (array)->items[high - 1];                                        \
            (array)->items[high - 1] = was_low;                                                    \
        }                                                                                          \
    } while (0)

#define array_free(array)                                                                          \
    (free((array)->items), (array)->items = NULL, (array)->count = (array)->capacity = 0)

/* NOLINTBEGIN(bugprone-macro-parentheses): `each` and `i` are the names of new variables. */
#define FOR_EACH(each, array)                                                                      \
    for (__typeof__(&*(array)->items) each = (array)->items;                                       \
         each != NULL && each < (array)->items + (array)->count; each++)

/* A binary search: the first `i` from `first` on for which `is_before` is false; else `end`. */
#define PARTITION_POINT(i, first, end, is_before)                                                  \
    __extension__({                                                                                \
        size_t low = (first);                                                                      \
        for (size_t high = (end); low < high;) {                                                   \
            const size_t i = low + (high - low) / 2;                                               \
            if (is_before)                                                                         \
                low = i + 1;                                                                       \
            else                                                                                   \
                high = i;                                                                          \
        }                                                                                          \
        low;                                                                                       \
    })
/* NOLINTEND(bugprone-macro-parentheses) */

/* For array_reserve(). `items` is the address of the array's pointer. */
bool array_grow(void *items, size_t count, size_t *capacity, size_t more, size_t item_size,
                failure *why);

#endif
