/* The example tables of T.81, Annex K, which most files hold, so that a payload can just name them.
 *
 * Numbers 0 to 3 are the Huffman tables. The luminance quantisation table follows at each of the
 * qualities 1 to 100 that libjpeg and its many imitators scale it to, and then the chrominance one. */
#ifndef PLEAT_JPEG_STOCK_TABLES_H
#define PLEAT_JPEG_STOCK_TABLES_H

#include <stddef.h>
#include <stdint.h>

enum { STOCK_TABLES = 204, MAX_STOCK_TABLE_SIZE = 178 };

/* Writes a table as a file holds it, after the byte that names its slot, and returns its size. */
size_t stock_table(size_t number, uint8_t table[MAX_STOCK_TABLE_SIZE]);

/* Returns the number of the table with this content, or STOCK_TABLES. */
size_t find_stock_table(const uint8_t *content, size_t size);

#endif
