/* Recognises a cpio header, which has no checksum, and a magic number that text can have too. */
#ifndef PLEAT_FORMATS_CPIO_H
#define PLEAT_FORMATS_CPIO_H

#include "formats/base/wire.h"

bool cpio_is_header(span bytes);
/* The sum of a file's bytes, from a header of the form "070702". False for any other bytes. */
bool cpio_find_sum(span header, uint32_t *sum);

#endif
