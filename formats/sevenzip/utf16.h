/* 7z keeps names and passwords in UTF-16LE. As in 7-Zip, a byte that is not UTF-8 travels as U+EF80
 * to U+EFFF, in the private use area, so every Unix name comes back as it was. */
#ifndef PLEAT_FORMATS_SEVENZIP_UTF16_H
#define PLEAT_FORMATS_SEVENZIP_UTF16_H

#include "formats/base/wire.h"

/* The most bytes that one byte of text, or one unit of UTF-16, can become. */
enum { UTF16_PER_BYTE = 2, UTF8_PER_UNIT = 3 };

/* Both return the address after what they wrote. */
uint8_t *sevenzip_put_utf16(uint8_t *to, span text);
uint8_t *sevenzip_put_utf8(uint8_t *to, span utf16);

#endif
