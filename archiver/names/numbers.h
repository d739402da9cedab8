/* Numbers as people type and read them. Each parser takes the whole text or nothing. */
#ifndef PLEAT_ARCHIVER_NUMBERS_H
#define PLEAT_ARCHIVER_NUMBERS_H

#include <stdbool.h>
#include <stdint.h>

bool parse_count(const char *text, uint64_t *count);

/* "4096", "64K", "1.5G", "16MiB", "2 GB". Every unit is a power of 1024. */
bool parse_size(const char *text, uint64_t *size);

/* Returned by value, so that it can be used inside a call to printf. */
typedef struct short_text {
    char text[40];
} short_text;

/* What parse_size() takes back exactly: "16M", "900000". */
short_text spell_size(uint64_t bytes);
/* "48.7 MiB" */
short_text format_size(uint64_t bytes);
/* "1 entry", "2 entries" */
short_text format_entries(uint64_t count);

#endif
