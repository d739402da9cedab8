/* From libarchive's header to the entry model. */
#ifndef PLEAT_FORMATS_FOREIGN_DESCRIBE_H
#define PLEAT_FORMATS_FOREIGN_DESCRIBE_H

#include "formats/base/array.h"
#include "formats/foreign/foreign.h"

#include <archive_entry.h>

/* Its strings are the header's. A folder's name may still end in a slash. */
typedef struct foreign_entry {
    entry entry;
    metadata metadata;
    foreign_inode inode;
    ARRAY(attribute) attributes;
} foreign_entry;

/* `format` is archive_format()'s. */
bool foreign_describe(foreign_entry *into, struct archive_entry *header, int format, failure *why);

#endif
