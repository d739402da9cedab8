/* The syntax of git's configuration files, as git-config(1) gives it. */
#ifndef PLEAT_ARCHIVER_FS_GIT_CONFIG_SYNTAX_H
#define PLEAT_ARCHIVER_FS_GIT_CONFIG_SYNTAX_H

#include "formats/base/buffer.h"

/* Set `rest` to a file's text, and zero the other fields. */
typedef struct config_parser {
    const char *rest;
    /* The latest variable, as "section.key" or "section.subsection.key". All but the subsection is
     * in lower case. */
    buffer name;
    buffer value; /* without quotes and escapes; "true" for a key that stands alone */
    size_t section_length;
} config_parser;

/* Reads the next variable, or sets `is_at_end`. Bad syntax is FAILURE_DAMAGED, with `rest` there.
 */
bool config_parser_next(config_parser *parser, bool *is_at_end, failure *why);
void config_parser_free(config_parser *parser);

#endif
