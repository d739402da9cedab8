/* The entries of an archive that is being updated, in their order. They last until it is closed. */
#ifndef PLEAT_ARCHIVER_WRITE_UPDATE_CATALOG_H
#define PLEAT_ARCHIVER_WRITE_UPDATE_CATALOG_H

#include "formats/entry.h"

typedef struct catalog {
    const void *records; /* the container's records, each of which begins with its entry */
    size_t record_size;
    size_t count;
    bool keeps_metadata; /* a new entry would record its file's owner, attributes and ACLs */
    /* Optional: the bytes of a name as the archive has them, before they were decoded. */
    span (*stored_name)(const entry *of);
    /* With KEEPS_HARD_LINKS: the first name of the file that the entry is a name of. */
    const char *(*first_name)(const struct catalog *self, const entry *of);
    /* Optional: when the entry was last compared with its file, in nanoseconds since 1970. */
    int64_t (*checked_at)(const entry *of);
    /* Optional: the digest of a file's content, or NULL. It may have to be read first. */
    const uint8_t *(*digest_of)(const struct catalog *self, const entry *of);
    void *context; /* for the container's use in the calls above */
} catalog;

static inline const entry *catalog_at(const catalog *entries, size_t index)
{
    return (const entry *)((const char *)entries->records + index * entries->record_size);
}

#endif
