/* RAR 3's Unicode names: UTF-16, coded against the legacy name that comes before them. */
#ifndef PLEAT_FORMATS_RAR_WIDE_NAME_H
#define PLEAT_FORMATS_RAR_WIDE_NAME_H

#include "formats/base/buffer.h"
#include "formats/base/wire.h"

/* `field` is the legacy name, a NUL, and the coded name. Fails if that is malformed. */
bool rar_decode_wide_name(span field, size_t legacy_size, buffer *utf8, failure *why);

#endif
