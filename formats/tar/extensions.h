/* The headers that come before an entry's own, and add to it. */
#ifndef PLEAT_FORMATS_TAR_EXTENSIONS_H
#define PLEAT_FORMATS_TAR_EXTENSIONS_H

#include "formats/tar/header.h"
#include "formats/tar/pax.h"

typedef enum extension_kind {
    EXTENSION_PAX,
    EXTENSION_LONG_NAME,
    EXTENSION_LONG_LINK,
    EXTENSION_SOLARIS_ACL,
    EXTENSION_KINDS
} extension_kind;

/* A zeroed one is empty. Of two headers of one kind the later counts, as in GNU tar. */
typedef struct tar_extensions {
    buffer bodies[EXTENSION_KINDS];
    pax_values values; /* of the pax body */
} tar_extensions;

/* EXTENSION_KINDS for a header that is no extension. */
extension_kind extension_kind_of(tar_type type);

static inline span extension_body(const tar_extensions *extensions, extension_kind kind)
{
    return span_of_buffer(&extensions->bodies[kind]);
}

/* The name and the link target that the extensions give. Empty where they give none. */
span extended_name(const tar_extensions *extensions);
span extended_link(const tar_extensions *extensions);

/* `orphan` lay between a damaged block and `header`. If it is evidently the body of one of that
 * header's extensions, it becomes that again, and *is_adopted is set. */
bool extensions_adopt(tar_extensions *extensions, const tar_header *header, span orphan,
                      bool *is_adopted, failure *why);
/* Whether the header looks as if an extension that is not there held its full name or target. */
bool extensions_seem_missing(const tar_extensions *extensions, const tar_header *header);

void extensions_clear(tar_extensions *extensions);
void extensions_free(tar_extensions *extensions);

#endif
