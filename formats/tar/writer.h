/* The bytes of a pax archive. For each entry the caller writes its header, tar_content_size() bytes
 * of content, and tar_padding_size() zeros; after the last entry, tar_end_size() zeros. */
#ifndef PLEAT_FORMATS_TAR_WRITER_H
#define PLEAT_FORMATS_TAR_WRITER_H

#include "formats/base/buffer.h"
#include "formats/entry.h"

/* Appends all that precedes the entry's content: a pax header where ustar is not enough, the ustar
 * header, and the map of a sparse file. The result depends on the entry alone.
 *
 * Both kinds of link take their target from `link_target`. An entry without metadata belongs to
 * user and group 0. A time keeps its fraction of a second only in an entry that needs a pax header
 * anyway. A socket, a name with a NUL and a file of unknown size are FAILURE_UNSUPPORTED. After a
 * failure `to` has its old size. */
bool tar_compose_header(buffer *to, const entry *described, failure *why);

/* Only a file has content, and of a sparse file only the data regions count. */
uint64_t tar_content_size(const entry *described);
size_t tar_padding_size(uint64_t content_size);
/* The end marker, and the rest of the record that it ends in. */
size_t tar_end_size(uint64_t archive_size);

#endif
