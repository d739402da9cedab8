/* Finds the short rules that a place in the block begins with.
 *
 * Rules are hashed by their bytes. A bitmap of the hashes of all their prefixes says when no longer
 * rule can follow, so the work at a place is about that of walking a trie. */
#ifndef PLEAT_REPAIR_RULE_FINDER_H
#define PLEAT_REPAIR_RULE_FINDER_H

#include "plugins/repair/outline.h"

enum { SHORT_RULE_MAX = 32 }; /* bytes */

typedef struct rule_finder {
    const outline *text;
    struct finder_slot *slots;
    uint8_t *prefixes; /* the bitmap */
    unsigned bits;     /* of a slot's number */
} rule_finder;

rule_finder rule_finder_take(size_t raw_size, arena *memory);

/* Enters the short rules that have names. */
void rule_finder_fill(rule_finder *finder, const outline *text);

/* Lists rules of at most `longest` bytes that match at `at`, one for each length, and returns how
 * many. Of rules with the same bytes it gives the first. */
size_t rule_finder_match(const rule_finder *finder, const uint8_t *at, size_t longest,
                         uint32_t found[SHORT_RULE_MAX]);

#endif
