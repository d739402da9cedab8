/* RAR stores a Unix name that is not valid Unicode with each stray byte as U+E080 to U+E0FF, and
 * with U+FFFE somewhere as a mark ("RAR 5.0 archive format", File header, Name). */
#ifndef PLEAT_FORMATS_RAR_MAPPED_NAME_H
#define PLEAT_FORMATS_RAR_MAPPED_NAME_H

#include "formats/base/buffer.h"
#include "formats/base/wire.h"

bool rar_name_is_mapped(span utf8);
/* Replaces the content of `bytes`. Every byte that comes back is 0x80 or more, so none is a slash
 * or a NUL. But dropping the mark may leave "..", so judge the path only afterwards. */
bool rar_unmap_name(span utf8, buffer *bytes, failure *why);

#endif
