/* The encryption that a conversion carries over from its sources. What was encrypted never becomes
 * readable by anybody else, unless the user names new keys or gives --decrypt. */
#ifndef PLEAT_ARCHIVER_OPERATIONS_CARRIED_PROTECTION_H
#define PLEAT_ARCHIVER_OPERATIONS_CARRIED_PROTECTION_H

#include "archiver/operations/losses.h"
#include "archiver/operations/writing.h"

/* Set `out` and `lost`, and zero the rest. */
typedef struct carried_protection {
    writing *out;
    losses *lost;
    archive_protection inherited; /* what the new archive has taken over from its sources */
    bool has_encrypted;           /* some source or entry so far was encrypted */
} carried_protection;

/* Call carry_over_source() for each source once it is open, and carry_over_entry() for each of its
 * entries. If either fails, the new archive must not be written. */
bool carry_over_source(carried_protection *self, archive_reader *from, failure *why);
bool carry_over_entry(carried_protection *self, const archive_reader *from, const entry *original,
                      failure *why);

/* The password for the entry, in a format that encrypts entries singly; NULL data for none. */
span carried_password(const carried_protection *self, const entry *original);

#endif
