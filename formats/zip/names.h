/* Turns a header's name into UTF-8. What the header declares comes before any choice or guess. */
#ifndef PLEAT_FORMATS_ZIP_NAMES_H
#define PLEAT_FORMATS_ZIP_NAMES_H

#include "formats/code_pages/name_decoder.h"
#include "formats/zip/header.h"

/* Whether the header has a Unicode path field that counts, and the name in it. */
bool zip_read_unicode_path(const zip_header *header, span *name);

/* The result is valid until the next call. */
bool zip_decode_name(name_decoder *names, const zip_header *header, span *name, failure *why);

#endif
