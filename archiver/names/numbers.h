/* Numbers as people type them. Each parser takes the whole text or nothing. */
#ifndef PLEAT_ARCHIVER_NUMBERS_H
#define PLEAT_ARCHIVER_NUMBERS_H

#include <stdbool.h>
#include <stdint.h>

bool parse_count(const char *text, uint64_t *count);

/* "4096", "64K", "1.5G", "16MiB", "2 GB". Every unit is a power of 1024. */
bool parse_size(const char *text, uint64_t *size);

typedef struct size_text {
    char text[24];
} size_text;

/* What parse_size() takes back exactly: "16M", "900000". */
size_text spell_size(uint64_t bytes);

#endif
