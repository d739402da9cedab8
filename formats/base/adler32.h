/* The checksum of zlib (RFC 1950, 8.2). */
#ifndef PLEAT_FORMATS_BASE_ADLER32_H
#define PLEAT_FORMATS_BASE_ADLER32_H

#include "formats/base/wire.h"

uint32_t adler32_of(span bytes);

#endif
