/* Non-greedy parsing for LZW and LZ78: end a phrase early if the next one then reaches further.
 *
 * With a fixed dictionary that is the best parse there is, since every prefix of a phrase is a
 * phrase. But a dictionary that still grows learns nothing from a phrase that ends early: the
 * decoder adds an entry that it already has. So the gain must exceed a margin, and encoders try
 * several margins.
 *
 * Only the last few bytes of a phrase are tried as its end. No walk that is tried is much longer
 * than the phrase that comes next, so the time stays linear however long the phrases grow. */
#ifndef PLEAT_COMMON_PHRASE_LOOKAHEAD_H
#define PLEAT_COMMON_PHRASE_LOOKAHEAD_H

#include "plugins/common/phrase_trie.h"

enum { LOOKAHEAD_MAX_CUT = 8 };

/* The margins that are worth a trial, in bytes. */
static const uint8_t lookahead_margins[] = {1, 2, 3, 5, 12};

/* Returns where the longest phrase that starts at `at`, which is before `end`, stops. */
typedef const uint8_t *phrase_reach(const phrase_trie *trie, const uint8_t *at, const uint8_t *end);

/* The longest phrase from `at` stops at `greedy`. Returns where it had better stop. */
static ALWAYS_INLINE const uint8_t *lookahead_stop(const phrase_trie *trie, phrase_reach *reach,
                                                   const uint8_t *at, const uint8_t *greedy,
                                                   const uint8_t *end, unsigned margin)
{
    if (greedy == end)
        return greedy;
    const uint8_t *best = greedy;
    ptrdiff_t to_beat = reach(trie, greedy, end) - at + (ptrdiff_t)margin;
    for (const uint8_t *stop = greedy - 1; stop > at && greedy - stop <= LOOKAHEAD_MAX_CUT;
         stop--) {
        const ptrdiff_t covered = reach(trie, stop, end) - at;
        if (covered > to_beat) {
            to_beat = covered;
            best = stop;
        }
    }
    return best;
}

#endif
