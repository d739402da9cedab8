/* A shortcut through induced sorting for a block with few distinct LMS substrings, such as text.
 *
 * A hash table finds the distinct substrings in one pass, and they are copied into a DICTIONARY of
 * about a tenth of the block. Only that has to be sorted to name them. The block is not read again:
 * the transform of the ring of names says which substring ends at each sorted LMS position, and the
 * last two sweeps read their bytes from the dictionary, which stays in the cache. Inducing from a
 * dictionary is an idea of Diaz-Dominguez and Navarro's grlBWT.
 *
 * All this mostly fits in a slot for each byte of the block:
 *
 *     to collect:    the ring | uses | the hash table, and then `sorted` |         | the text
 *     to sort names: the ring | its transform | its buckets |               ends   | the text
 *     to sweep:      L after S | LMS | L after L, and then S after S |             | the text */
#ifndef PLEAT_COMMON_LMS_DICTIONARY_H
#define PLEAT_COMMON_LMS_DICTIONARY_H

#include "plugins/common/induced_sort.h"

/* A sweep over queues reads up to this many slots beyond both ends, to prefetch by them. */
enum { SPARE_SLOTS = 48 };

typedef struct lms_dictionary {
    /* Each substring follows a byte of 255, so both its ends are LMS in this text too. A substring
     * is known by the offset of its first byte. There is room to append the ring's first again. */
    uint8_t *text;
    uint32_t size;
    uint32_t count;
    uint32_t *uses;   /* at half of each offset: how often the block has that substring, or 0 */
    uint32_t *sorted; /* `size` slots and the spare ones, to sort the LMS substrings of `text` */
    uint32_t *ends;   /* room for `count` */

    uint32_t *ring; /* the block's substrings in order, from the one that has its first byte */
    uint32_t ring_size;
    uint32_t first_byte_at; /* where in that substring the block begins */
} lms_dictionary;

/* Returns false if the block has too many distinct substrings for this to pay. `slots` has room
 * for the block's size and a sixteenth more, and SPARE_SLOTS before that. */
bool collect_substrings(lms_dictionary *self, const uint8_t *block, lms_set lms, uint32_t *slots);

/* Writes the block's last column and returns its origin. `text_lms` has the LMS positions of
 * self->text, which self->sorted lists by their substrings. `bitmaps` has room for twice the ring's
 * bitmap_words() and for its sort_bitmap_words(). `last` may overlap all the bitmaps. */
uint32_t transform_by_dictionary(const lms_dictionary *self, lms_set text_lms, uint64_t *bitmaps,
                                 uint8_t *last);

#endif
