/* The forms in which tar files hold POSIX ACLs, turned into the text form of acl(5). */
#ifndef PLEAT_FORMATS_TAR_ACL_H
#define PLEAT_FORMATS_TAR_ACL_H

#include "formats/base/buffer.h"
#include "formats/base/wire.h"

/* Both give entries of the form TAG:QUALIFIER:PERMISSIONS, with commas between them. Where the
 * text has star's fourth field, the number of a named user or group, they keep it. */

/* Appends from the text that GNU tar, star, libarchive or Solaris writes. Entries that begin with
 * "default" go to `defaults`, which may be `to`. */
bool tar_acl_from_text(span text, buffer *to, buffer *defaults, failure *why);
/* Fills `to` from the value of Linux's attribute system.posix_acl_access or
 * system.posix_acl_default. A value of an unknown kind leaves it empty. */
bool tar_acl_from_attribute(span value, buffer *to, failure *why);

#endif
