/* The lines of a key file. Nothing is copied, so the caller has only one place to wipe. */
#ifndef PLEAT_FORMATS_KEYS_KEY_TEXT_H
#define PLEAT_FORMATS_KEYS_KEY_TEXT_H

#include "formats/base/wire.h"

typedef struct key_lines {
    span rest;
    size_t number; /* of the latest line, from 1 */
} key_lines;

/* Gives the next line that is neither blank nor a comment after a #, without the blanks around
 * it. False at the end. */
bool key_lines_next(key_lines *lines, span *line);

static inline uint8_t ascii_lower(uint8_t letter)
{
    return letter >= 'A' && letter <= 'Z' ? (uint8_t)(letter - 'A' + 'a') : letter;
}

/* Ignores the case of the text. The prefix is in lower case. */
bool text_begins(span text, const char *prefix);

#endif
