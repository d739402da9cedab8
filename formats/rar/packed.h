/* A member's packed data as one run of plain bytes: joined across volumes, and decrypted. */
#ifndef PLEAT_FORMATS_RAR_PACKED_H
#define PLEAT_FORMATS_RAR_PACKED_H

#include "formats/rar/index.h"

typedef struct rar_packed {
    source source;
    rar_index *index;
    const rar_member *member;
    rar_key key;
    /* The extent of the latest read, and where it starts in the packed data. */
    size_t extent;
    uint64_t extent_start;
} rar_packed;

/* Wipe `key` after use, whatever the result. */
bool rar_packed_open(rar_packed *packed, rar_index *index, const rar_member *member,
                     rar_keyring *keys, failure *why);

#endif
