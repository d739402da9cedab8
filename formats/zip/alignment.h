/* Android maps an APK's stored entries into memory, and so needs their data aligned. */
#ifndef PLEAT_FORMATS_ZIP_ALIGNMENT_H
#define PLEAT_FORMATS_ZIP_ALIGNMENT_H

#include "formats/base/buffer.h"
#include "formats/entry.h"

/* `header` holds one local header, which is to stand at `offset`. Replaces any padding in it with
 * what the entry needs there. */
bool zip_align_header(buffer *header, const entry *described, uint64_t offset, failure *why);

#endif
