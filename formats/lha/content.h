/* The content of a file in an lha archive. */
#ifndef PLEAT_FORMATS_LHA_CONTENT_H
#define PLEAT_FORMATS_LHA_CONTENT_H

#include "formats/base/output.h"
#include "formats/foreign/decompressor.h"
#include "formats/lha/header.h"

/* Reads from the input's position, and checks the CRC. It uses none of the header's spans. */
bool lha_read_content(input *in, const lha_header *header, foreign_decompressor_finder *find,
                      sink *to, failure *why);

#endif
