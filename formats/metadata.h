/* What a Unix file system knows of a file beyond its name, mode, time and content. */
#ifndef PLEAT_FORMATS_METADATA_H
#define PLEAT_FORMATS_METADATA_H

#include "formats/base/wire.h"

typedef enum special_kind {
    SPECIAL_NONE,
    SPECIAL_FIFO,
    SPECIAL_CHARACTER_DEVICE,
    SPECIAL_BLOCK_DEVICE,
    SPECIAL_SOCKET
} special_kind;

/* An extended attribute: see xattr(7). */
typedef struct attribute {
    const char *name; /* with its namespace, as in "user.origin" */
    span value;
} attribute;

/* A part of a sparse file that is not a hole. */
typedef struct data_region {
    uint64_t offset;
    uint64_t size;
} data_region;

typedef struct metadata {
    uint64_t user_id; /* these two count where has_owner is set */
    uint64_t group_id;
    const char *user_name; /* these two are NULL where the archive gives none */
    const char *group_name;
    const attribute *attributes; /* without the two in which Linux keeps ACLs */
    size_t attribute_count;
    /* In the text form of acl(5), with commas or newlines between entries; or NULL. */
    const char *access_acl;
    const char *default_acl;
    /* Where is_sparse is set: in order, none empty, none overlapping, all within the entry's size.
     * A file that is all hole has none. */
    const data_region *regions;
    size_t region_count;
    uint32_t device_major;
    uint32_t device_minor;
    special_kind special;
    bool has_owner;
    bool is_sparse;
} metadata;

#endif
