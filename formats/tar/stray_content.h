/* Whether content follows the header of a member that is no file, and yet has a size.
 *
 * pax lets a hard link repeat its file's content. But most writers that give a link a size only
 * copy it from the file's status, and write no content. The headers look alike, so the bytes after
 * them decide: without content, the next header or the archive's end comes at once. */
#ifndef PLEAT_FORMATS_TAR_STRAY_CONTENT_H
#define PLEAT_FORMATS_TAR_STRAY_CONTENT_H

#include "formats/base/input.h"
#include "formats/entry.h"
#include "formats/tar/header.h"

enum { NESTED_ARCHIVES_KEPT = 64 };

/* The latest files that are tar files themselves. Their content begins with a header, so only a
 * match with one of them shows that a hard link repeats it. A zeroed one is empty. */
typedef struct nested_archives {
    struct nested_archive {
        uint64_t size;
        tar_header first;
    } latest[NESTED_ARCHIVES_KEPT];
    size_t count;
} nested_archives;

/* In both, `in` stands behind the member's header and stays there, and `size` is the stated one. */

void nested_archives_note(nested_archives *nested, input *in, uint64_t size);
bool tar_has_stray_content(const nested_archives *nested, input *in, const tar_header *header,
                           const entry *described, uint64_t size, bool *has_content, failure *why);

#endif
