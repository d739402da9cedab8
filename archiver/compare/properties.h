/* What a comparison knows of a file besides its content, in a form that is the same for every
 * format and for the disk: the state in which a full extraction would leave the file. */
#ifndef PLEAT_ARCHIVER_COMPARE_PROPERTIES_H
#define PLEAT_ARCHIVER_COMPARE_PROPERTIES_H

#include "archiver/fs/owners.h"
#include "formats/base/buffer.h"
#include "formats/entry.h"

typedef enum property {
    /* Every comparison covers these four. */
    PROPERTY_TYPE,
    PROPERTY_CONTENT,
    PROPERTY_LINK_TARGET,
    PROPERTY_DEVICE,

    PROPERTY_MODE,
    PROPERTY_OWNER,
    PROPERTY_GROUP,
    PROPERTY_TIME,
    PROPERTY_ATTRIBUTES,
    PROPERTY_ACL,
    PROPERTY_DEFAULT_ACL,
    PROPERTY_HARD_LINKS,
    PROPERTY_COUNT
} property;

typedef uint32_t property_set;

static inline property_set property_bit(property which)
{
    return (property_set)1 << which;
}

/* The bit for `which` if the condition holds, and else the empty set. */
static inline property_set property_if(bool condition, property which)
{
    return condition ? property_bit(which) : 0;
}

/* How finely a time is known, in nanoseconds. */
typedef enum time_step {
    STEP_NANOSECOND = 1,
    STEP_WINDOWS_TICK = 100,
    STEP_MICROSECOND = 1000,
    STEP_SECOND = 1000000000,
    STEP_DOS = 2000000000
} time_step;

/* A user or a group. */
typedef struct file_owner {
    const char *name; /* or NULL */
    uint64_t id;      /* that of the name on this machine, or else the recorded one */
    bool has_id;
} file_owner;

typedef struct file_acl {
    const char *text; /* NULL for none, and for an access ACL that only repeats the mode */
    span value;       /* as Linux would keep it; empty if the text has no meaning on this machine */
} file_acl;

typedef struct file_properties {
    property_set known;
    property_set ignored; /* neither compared nor counted as unchecked */
    file_owner user;
    file_owner group;
    int64_t mtime;
    uint32_t mtime_nanoseconds;
    time_step step;
    const attribute *attributes; /* in order of name */
    size_t attribute_count;
    file_acl access_acl;
    file_acl default_acl;
    uint32_t device_major;
    uint32_t device_minor;
    uint16_t mode;
    uint16_t known_mode_bits; /* PROPERTY_MODE counts as known only if these are all MODE_BITS */
    bool hides_trusted;       /* attributes in "trusted." may be missing from the list */
} file_properties;

typedef enum time_record {
    TIMES_ROUNDED,      /* a fraction of a second may be cut to a coarser step, or be missing */
    TIMES_EXACT_OR_CUT, /* a fraction is exact, but may be missing */
    TIMES_ALWAYS_EXACT
} time_record;

/* What an archive's format, or the disk, is able to record. */
typedef struct property_source {
    time_record times;
    bool keeps_attributes; /* and ACLs, so that an entry without any means a file without any */
    bool keeps_hard_links;
    bool is_disk;
} property_source;

/* For one thread. Set `source`, and zero the rest. */
typedef struct property_reader {
    property_source source;
    owner_cache owners;
    buffer acl;
} property_reader;

/* Puts the result, and all that it points to, in `pool`. Returns NULL if memory runs out. Hard
 * links concern several entries, and are left to compare/link_groups.h. */
file_properties *properties_of(property_reader *reader, const entry *described, arena *pool,
                               failure *why);
void property_reader_free(property_reader *reader);

#endif
