/* Takes long repeats out of a text before it is sorted, by Bloom's LZP.
 *
 * Sorting spends as much time on a repeat as on anything else, and then scatters it all over the
 * column, where each of its bytes costs a little. Here the 8 bytes before a position predict that
 * the text goes on as it did the last time they came. Where that holds for long, a MARKER takes the
 * repeat's place. It needs no distance, and its length goes into a separate list. */
#ifndef PLEAT_BWT_V2_REPEATS_H
#define PLEAT_BWT_V2_REPEATS_H

#include "plugins/bwt/v2/text.h"

enum { REPEAT_TABLE_BITS = 18 };

/* Scratch memory for every call below. Only the encoder uses the second half. */
typedef struct repeat_table {
    uint32_t entries[2 << REPEAT_TABLE_BITS];
} repeat_table;

typedef struct deduplicated {
    text rest;
    text lengths;
    uint8_t marker;
} deduplicated;

/* Roughly how many bytes remove_repeats() would take out, in a small part of its time. A text that
 * is too short to sample counts in full. */
size_t estimate_repeats(repeat_table *table, text whole);

/* `rest` and `lengths` each have room for whole.size bytes. */
deduplicated remove_repeats(repeat_table *table, text whole, uint8_t *rest, uint8_t *lengths);

/* Returns whether the input is sound and gives exactly `size` bytes. */
bool restore_repeats(repeat_table *table, deduplicated from, uint8_t *whole, size_t size);

#endif
