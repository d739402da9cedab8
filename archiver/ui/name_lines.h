/* The listings that other programs read line by line: bare names, and digests for b2sum. A terminal
 * gets the names escaped, and anything else gets their exact bytes. */
#ifndef PLEAT_ARCHIVER_UI_NAME_LINES_H
#define PLEAT_ARCHIVER_UI_NAME_LINES_H

#include "formats/entry.h"

typedef struct name_lines {
    bool on_terminal;
    char terminator;        /* of a bare name: a newline or NUL */
    uint64_t escaped_count; /* of bare names that had to be escaped although it is no terminal */
} name_lines;

name_lines name_lines_start(char terminator);
/* A name that would read as two is escaped in any case. */
void print_bare_name(name_lines *lines, const entry *named);
/* Prints nothing for what is no file, or has no digest. */
void print_digest_line(const name_lines *lines, const entry *described);

#endif
