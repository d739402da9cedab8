/* A stand-in for a file name that a file system does not take. */
#ifndef PLEAT_ARCHIVER_NEAR_NAME_H
#define PLEAT_ARCHIVER_NEAR_NAME_H

#include <limits.h>
#include <stddef.h>
#include <stdint.h>

/* Each is narrower than the one before. */
typedef enum name_alphabet {
    ALPHABET_ANY,
    ALPHABET_WINDOWS, /* UTF-8 without control characters and "*:<>?\| */
    ALPHABET_PORTABLE /* ASCII letters, digits, '-' and '_', and a dot only in the suffix */
} name_alphabet;

enum { NEAR_NAME_MIN_LIMIT = 30 };

typedef struct near_rules {
    name_alphabet alphabet;
    size_t limit;     /* in bytes, from NEAR_NAME_MIN_LIMIT to NAME_MAX */
    uint32_t attempt; /* each gives another name */
} near_rules;

/* As in "log 10_30~5d41402a.txt": what fits of the name, with '_' for each character outside the
 * alphabet; a tag made from the whole name, which keeps similar names apart; and the suffix. */
void near_name(const char *name, near_rules rules, char near[NAME_MAX + 1]);

#endif
