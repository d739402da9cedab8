/* Turns a header and its extensions into an entry. */
#ifndef PLEAT_FORMATS_TAR_DESCRIBE_H
#define PLEAT_FORMATS_TAR_DESCRIBE_H

#include "formats/base/utf8.h"
#include "formats/entry.h"
#include "formats/tar/extensions.h"

/* A zeroed one is ready for use. What it holds is valid until it describes the next entry. */
typedef struct tar_description {
    entry entry;
    metadata metadata;
    span stored_name;
    iconv_t converter; /* for text that is not declared as UTF-8; or NULL */
    buffer converted;
    arena texts;
} tar_description;

/* Leaves a file's size at 0, and its holes, attributes and ACLs unset. A name or target that is too
 * long is FAILURE_UNSUPPORTED, and a target with a NUL is FAILURE_DAMAGED. The entry's type is set
 * even then. */
bool tar_describe(tar_description *into, const tar_header *header, const tar_extensions *extensions,
                  failure *why);
void tar_description_free(tar_description *description);

#endif
