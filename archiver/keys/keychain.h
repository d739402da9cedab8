/* The keys that the user has named, and the means to open an archive with them. */
#ifndef PLEAT_ARCHIVER_KEYS_KEYCHAIN_H
#define PLEAT_ARCHIVER_KEYS_KEYCHAIN_H

#include "archiver/keys/key_files.h"
#include "formats/solid/archive_key.h"

typedef struct keychain {
    key_source source;
    password *secret;
    buffer identities; /* of age_identity */
    buffer recipients; /* of age_recipient */
    buffer signers;    /* of signer_key: those whom the user trusts */
    signing_key signing;
    /* The latest archive that was opened or created. Its password is then derived only once, and
     * --verify can read what was encrypted for somebody else. */
    buffer known_slots;
    archive_key known_key;
    bool knows_password;
} keychain;

keychain keychain_start(password *secret);
void keychain_wipe(keychain *keys);

/* Makes a key for a new archive, and replaces the contents of `slots` with its wrappings: for each
 * recipient, and for the password unless its data is NULL. */
bool keychain_create(keychain *keys, span new_password, archive_key *key, buffer *slots,
                     failure *why);
/* Fails unless the slots are for each recipient, and for the password unless its data is NULL. */
bool keychain_check_holders(keychain *keys, span new_password, const archive_key *key, span slots,
                            failure *why);

#endif
