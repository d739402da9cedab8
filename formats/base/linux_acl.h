/* A POSIX ACL as Linux keeps it in an attribute, which tar files may hold as it is.
 *
 * The value is a version, then for each entry a tag, permissions and an ID, all little-endian: see
 * linux/posix_acl_xattr.h. */
#ifndef PLEAT_FORMATS_BASE_LINUX_ACL_H
#define PLEAT_FORMATS_BASE_LINUX_ACL_H

#include "formats/base/buffer.h"
#include "formats/base/wire.h"

enum { ACL_HEADER_SIZE = 4, ACL_ENTRY_SIZE = 8, ACL_PERMISSIONS_AT = 2, ACL_ID_AT = 4 };
enum { ACL_MAX_NAME = 256, ACL_MAX_ENTRY_TEXT = ACL_MAX_NAME + 64, ACL_CLASS_COUNT = 4 };

typedef struct acl_class {
    const char *word;
    uint16_t tag;
    uint16_t named_tag; /* for an entry that names somebody; 0 if the class has none */
} acl_class;

extern const acl_class acl_classes[ACL_CLASS_COUNT];

bool acl_tag_is_named(uint16_t tag);

/* The name of the user or group, as the tag says, that has this number; or NULL. */
typedef const char *acl_namer(void *context, uint16_t tag, uint32_t id);

/* Replaces `text` with the form of acl(5), with commas between the entries and a NUL behind them.
 * Without a `namer`, users and groups go by number. An unknown form is FAILURE_UNSUPPORTED. */
bool linux_acl_to_text(span value, acl_namer *namer, void *context, buffer *text, failure *why);

#endif
