/* The two headers of a 7z file: a short one at its start, which points to the real one at its end.
 * That one may be encoded, and then only says how to decode the folder that holds it. */
#ifndef PLEAT_FORMATS_SEVENZIP_HEADER_H
#define PLEAT_FORMATS_SEVENZIP_HEADER_H

#include "formats/sevenzip/parser.h"

typedef struct sevenzip_start {
    uint64_t header_offset; /* from the end of the start header */
    uint64_t header_size;
    uint32_t header_crc32;
} sevenzip_start;

/* The start header is written last, so a writer that stopped or could not seek leaves it blank. */
bool sevenzip_start_is_blank(const uint8_t bytes[SEVENZIP_START_SIZE]);
bool sevenzip_parse_start(const uint8_t bytes[SEVENZIP_START_SIZE], sevenzip_start *into,
                          failure *why);

bool sevenzip_header_is_encoded(span header);
/* The results of these two point into the header's bytes, and into the parser's pool. */
bool sevenzip_parse_encoded_header(sevenzip_parser *from, const sevenzip_substream **holder);
bool sevenzip_parse_header(sevenzip_parser *from, const char *default_name, sevenzip_index *into);

/* Without a start header: the size of the header that these bytes end with, or 0. */
size_t sevenzip_find_header(span tail);

#endif
