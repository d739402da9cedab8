/* What a ZIP file in parts needs beyond a whole one (APPNOTE 8.5): a mark at its start, no header
 * across two parts, and each offset as the number of a part, or "disk", and a place within it. */
#ifndef PLEAT_FORMATS_ZIP_SPANNING_H
#define PLEAT_FORMATS_ZIP_SPANNING_H

#include "formats/base/output.h"

/* Each of these needs an output that has `parts`. */
bool zip_span_begin(output *out, failure *why);
/* Starts a new part, unless a local header of this size fits into the present one. */
bool zip_span_make_room(output *out, size_t header_size, failure *why);
/* Writes the directory and the end. The `count` headers of `directory` have offsets from the start
 * of the first part. If all fits into that part, the result is an ordinary ZIP file. */
bool zip_span_finish(output *out, span directory, uint64_t count, span comment, failure *why);

#endif
