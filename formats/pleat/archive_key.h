/* The key of an encrypted archive, and how a reader gets it from the program around it. */
#ifndef PLEAT_FORMATS_PLEAT_ARCHIVE_KEY_H
#define PLEAT_FORMATS_PLEAT_ARCHIVE_KEY_H

#include "formats/base/failure.h"
#include "formats/base/wire.h"

enum { MASTER_KEY_SIZE = 32, SUBKEY_SIZE = 32 };

/* The master key only serves to derive the subkeys. Whoever holds a copy wipes it. */
typedef struct archive_key {
    uint8_t master[MASTER_KEY_SIZE];
    uint8_t for_records[SUBKEY_SIZE];
    uint8_t for_recipients[SUBKEY_SIZE];
    uint8_t for_public_keys[SUBKEY_SIZE];
} archive_key;

typedef struct key_source {
    /* `slots` is the payload of a record of key slots. */
    bool (*unlock)(struct key_source *self, span slots, archive_key *key, failure *why);
} key_source;

#endif
