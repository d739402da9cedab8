/* Bytes that are written and read back at any offset, without knowing how they are kept. */
#ifndef PLEAT_FORMATS_BASE_STORAGE_H
#define PLEAT_FORMATS_BASE_STORAGE_H

#include "formats/base/input.h"

typedef struct storage {
    source source;
    bool (*write)(struct storage *self, uint64_t offset, span bytes, failure *why);
    bool (*truncate)(struct storage *self, uint64_t size, failure *why);
} storage;

#endif
