/* Decides how new versions are encrypted, signed and given parity: as the user asks, and otherwise
 * as the archive that they come from. */
#ifndef PLEAT_ARCHIVER_CONTAINERS_PLEAT_PROTECT_POLICY_H
#define PLEAT_ARCHIVER_CONTAINERS_PLEAT_PROTECT_POLICY_H

#include "archiver/write/protection.h"
#include "formats/pleat/layout.h"

/* A zeroed version_protection may be freed. */
typedef struct version_protection {
    const protection_request *asked;
    layout_protection chosen;
    archive_key key;
    buffer key_slots;
} version_protection;

/* `appends_to` is NULL for a new archive. The struct must not move. Free it whatever the result. */
bool protection_start(version_protection *self, const protection_request *asked,
                      const solid_index *appends_to, failure *why);
/* Takes the keys and the recovery percentage of another archive, unless the user chose them. */
bool protection_inherit(version_protection *self, const solid_index *from, failure *why);
void protection_free(version_protection *self);

#endif
