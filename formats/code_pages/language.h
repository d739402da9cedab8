/* How much a text looks like words of a language, as the bits that it would take to code it with
 * that language's statistics. Bytes read in the wrong code page give rare letters in odd orders,
 * which take many. */
#ifndef PLEAT_FORMATS_CODE_PAGES_LANGUAGE_H
#define PLEAT_FORMATS_CODE_PAGES_LANGUAGE_H

#include "formats/base/buffer.h"
#include "formats/base/wire.h"

typedef struct cost_table {
    size_t count;
    const uint16_t *keys; /* sorted; in small letters, with a space for the edge of a word */
    const char *bits;     /* for each key, from 'a' for none */
} cost_table;

typedef struct language {
    const char *code; /* as in a locale's name */
    bool is_latin;
    cost_table letters;
    cost_table pairs; /* two letters a key: what the second costs after the first */
} language;

extern const language languages[];
extern const size_t language_count;

/* `text` is valid UTF-8. Counting stops at `limit`, which is then the result. */
uint64_t language_bits(const language *model, span text, uint64_t limit);

#endif
