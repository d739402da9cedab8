/* Prints text from archives and users so that it stays text. */
#ifndef PLEAT_ARCHIVER_TEXT_H
#define PLEAT_ARCHIVER_TEXT_H

#include "archiver/names/numbers.h"
#include "formats/entry.h"

#include <stdio.h>

/* Control characters, marks that reorder a line, and bytes that are not UTF-8 become escapes. */
void print_escaped(FILE *to, const char *text, size_t length);
void print_safely(FILE *to, const char *text);

/* Whether print_escaped() would change the text. */
bool text_needs_escapes(const char *text);

/* A quoted string, or null. A byte that is not UTF-8 becomes U+FFFD. */
void print_json(FILE *to, const char *text);
/* "name": and, where the name is not UTF-8, "name_hex": with its bytes. */
void print_json_name(FILE *to, const entry *named);
/* These two go to standard output, as further members of an object: a comma comes first. */
void print_json_key(const char *key);
void print_json_text(const char *key, const char *text);
void print_hex(FILE *to, const uint8_t *bytes, size_t size);

/* 80 where the terminal does not say. */
unsigned terminal_columns(int fd);

#endif
