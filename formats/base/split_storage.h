/* A storage that is kept in parts. Each part is full, unless it is the last or was cut short. */
#ifndef PLEAT_FORMATS_BASE_SPLIT_STORAGE_H
#define PLEAT_FORMATS_BASE_SPLIT_STORAGE_H

#include "formats/base/storage.h"
#include "formats/base/volumes.h"

typedef struct split_storage {
    storage storage;
    uint64_t part_size;
    volumes written; /* the parts so far; there is always one */
    /* Ends the last part where it is now, and starts another. */
    bool (*cut)(struct split_storage *self, failure *why);
} split_storage;

#endif
