/* Prints text from archives and users so that it stays text. */
#ifndef PLEAT_ARCHIVER_TEXT_H
#define PLEAT_ARCHIVER_TEXT_H

#include "archiver/names/numbers.h"
#include "formats/base/wire.h"
#include "formats/entry.h"

#include <stdio.h>

/* Control characters, marks that reorder a line, and bytes that are not UTF-8 become escapes. */
void print_escaped(FILE *to, const char *text, size_t length);
void print_safely(FILE *to, const char *text);

/* Prints the label and then a text of several lines, each of them escaped. The later lines are
 * indented as far as the first, so that none can pass for pleat's own. */
void print_lines(FILE *to, const char *label, span text);

/* Whether print_escaped() would change the text. */
bool text_needs_escapes(const char *text);

/* Prints what stands between the quotes of a JSON string. For ui/json.c. */
void print_escaped_for_json(FILE *to, const char *text, size_t length);
void print_hex(FILE *to, const uint8_t *bytes, size_t size);

/* Writes the number at the end of `room`, and returns its first digit. Faster than printf(). */
static inline char *decimal_digits(uint64_t value, short_text *room)
{
    char *first = &room->text[sizeof room->text - 1];
    *first = '\0';
    do
        *--first = (char)('0' + value % 10);
    while ((value /= 10) > 0);
    return first;
}
/* "2024-05-17 09:30:15" in the local time zone, or "?" for a time that the calendar cannot hold. */
short_text format_local_time(int64_t time, bool has_seconds);
/* 80 where the terminal does not say. */
unsigned terminal_columns(int fd);

#endif
