/* Extended attributes and ACLs, as pax records. */
#ifndef PLEAT_FORMATS_TAR_ATTRIBUTES_H
#define PLEAT_FORMATS_TAR_ATTRIBUTES_H

#include "formats/base/arena.h"
#include "formats/metadata.h"
#include "formats/tar/pax.h"

/* Sets the attributes, in order of name, and the ACLs. They point into `pool` and into the records.
 * `solaris_acl` is the body of a Solaris ACL header, or empty. A record that cannot be decoded is
 * FAILURE_DAMAGED, and too many are FAILURE_UNSUPPORTED. */
bool tar_read_attributes(const pax_values *from, span solaris_acl, metadata *into, arena *pool,
                         failure *why);

/* Appends star's records, which GNU tar and libarchive both read. */
bool tar_append_attributes(buffer *records, const metadata *from, failure *why);

#endif
