/* The entries of an archive that is being updated, in their order. They last until it is closed. */
#ifndef PLEAT_ARCHIVER_PACK_CATALOG_H
#define PLEAT_ARCHIVER_PACK_CATALOG_H

#include "formats/entry.h"

typedef struct catalog {
    const void *records; /* the container's own, each of which begins with its entry */
    size_t record_size;
    size_t count;
    /* Optional: the bytes of a name as the archive has them, before they were decoded. */
    span (*stored_name)(const entry *of);
} catalog;

static inline const entry *catalog_at(const catalog *entries, size_t index)
{
    return (const entry *)((const char *)entries->records + index * entries->record_size);
}

#endif
