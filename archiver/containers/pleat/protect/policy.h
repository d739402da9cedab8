/* Decides how new versions are encrypted, signed and given parity: as the user asks, and otherwise
 * as the archive that they come from. */
#ifndef PLEAT_ARCHIVER_CONTAINERS_PLEAT_PROTECT_POLICY_H
#define PLEAT_ARCHIVER_CONTAINERS_PLEAT_PROTECT_POLICY_H

#include "archiver/write/protection.h"
#include "formats/pleat/layout.h"

#include <pthread.h>

/* A zeroed version_protection may be freed. */
typedef struct version_protection {
    const protection_request *asked;
    layout_protection chosen;
    archive_key key;
    buffer key_slots;
    /* While a thread derives the password's key, `key_slots` is a draft, and these are its own. */
    bool is_deriving;
    pthread_t deriver;
    buffer completed_slots;
    failure derivation;
} version_protection;

/* `appends_to` is NULL for a new archive. The struct must not move. Free it whatever the result.
 * If it `may_overlap`, a new password's key is derived on another thread, and `is_deriving` is set.
 */
bool protection_start(version_protection *self, const protection_request *asked,
                      const solid_index *appends_to, bool may_overlap, failure *why);
/* Waits for that thread, and completes the key slots. Nobody may be reading them. */
bool protection_end_deriving(version_protection *self, failure *why);
/* Takes the keys and the recovery percentage of another archive, unless the user chose them. */
bool protection_inherit(version_protection *self, const solid_index *from, failure *why);
void protection_free(version_protection *self);

#endif
