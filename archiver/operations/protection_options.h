/* The options that encrypt, sign and add recovery data, for the commands that write; and the rule
 * that none of those is lost in silence. */
#ifndef PLEAT_ARCHIVER_OPERATIONS_PROTECTION_OPTIONS_H
#define PLEAT_ARCHIVER_OPERATIONS_PROTECTION_OPTIONS_H

#include "archiver/cli/session.h"
#include "archiver/containers/container.h"

#define PROTECTION_OPTIONS OPTION_RECIPIENT, OPTION_SIGN, OPTION_RECOVERY

typedef enum old_archive_fate {
    OLD_IS_APPENDED_TO,
    OLD_IS_REWRITTEN /* the archive can then get other keys, and keeps no signature */
} old_archive_fate;

/* Reads the options, and fetches the passwords that they need. `old` is the archive that is being
 * changed, or NULL. `entry_password` is set for a format that encrypts each entry by itself. */
bool read_protection(session *work, const container *target, const archive_reader *old,
                     old_archive_fate fate, protection_request *asked, span *entry_password,
                     failure *why);
/* For a command that packs files: refuses a password or an identity that nothing would use. */
bool check_keys_are_used(const session *work, const archive_reader *old, failure *why);
/* Warns if the old archive has a signature or keys that the new version or archive will lack. */
void warn_of_lost_protection(session *work, const archive_reader *old, old_archive_fate fate,
                             const protection_request *asked);

#endif
