/* POSIX ACLs, between the text that archives hold and the attributes in which Linux keeps them.
 *
 * The text is that of acl(5), with the field that star, GNU tar and libarchive know: a name is
 * followed by its number, as in "user:lisa:rw-:1000", for machines where the name is unknown.
 * libacl rejects that field, and its look-ups of names are not safe on several threads. */
#ifndef PLEAT_ARCHIVER_ACL_H
#define PLEAT_ARCHIVER_ACL_H

#include "archiver/fs/owners.h"
#include "formats/base/buffer.h"
#include "formats/base/wire.h"

#include <sys/types.h>

#define ACCESS_ACL_ATTRIBUTE "system.posix_acl_access"
#define DEFAULT_ACL_ATTRIBUTE "system.posix_acl_default"

/* Both replace what the buffer held. The text has commas between its entries, and ends in a NUL. */
bool acl_to_text(span value, owner_cache *owners, buffer *text, failure *why);
bool acl_from_text(const char *text, owner_cache *owners, buffer *value, failure *why);

/* The mode for a file that goes without its access ACL. In the recorded mode the group's bits are
 * the ACL's mask, which may allow the owning group more than the ACL did: see acl(5). */
mode_t acl_narrow_mode(const char *text, mode_t mode);

#endif
