/* The keys that the user has named, and the means to open an archive with them. */
#ifndef PLEAT_ARCHIVER_KEYS_KEYCHAIN_H
#define PLEAT_ARCHIVER_KEYS_KEYCHAIN_H

#include "archiver/keys/key_files.h"
#include "formats/pleat/archive_key.h"

/* The keys of an archive that has been opened or created. */
typedef struct known_archive {
    buffer slots;
    archive_key key;
    bool knows_password;
} known_archive;

typedef struct keychain {
    key_source source;
    password *secret;
    key_set named;
    signing_key signing;
    /* The latest archive that was opened or created. Its password is then derived only once, and
     * --verify can read what was encrypted for somebody else. */
    known_archive latest;
    known_archive adopted; /* the one whose keys a new archive has taken */
} keychain;

keychain keychain_start(password *secret);
void keychain_wipe(keychain *keys);

/* Makes a key for a new archive, and replaces the contents of `slots` with a draft of its
 * wrappings: for each recipient, and for the password unless its data is NULL. See
 * key_slots_complete(). */
bool keychain_create(keychain *keys, span new_password, archive_key *key, buffer *slots,
                     failure *why);
/* Makes a new archive the latest one, once its slots are complete. */
bool keychain_note_created(keychain *keys, span slots, const archive_key *key, bool has_password,
                           failure *why);
/* Fails unless the latest archive is for each recipient, and for a password that is not NULL. */
bool keychain_check_holders(keychain *keys, span new_password, failure *why);
/* Makes the latest archive's recipients the named ones. Fails unless all of them are known. */
bool keychain_take_over_recipients(keychain *keys, failure *why);

/* Notes that a new archive has taken the keys of the latest one. */
bool keychain_adopt_latest(keychain *keys, failure *why);
/* Whether the same people can open the latest and the adopted archive. A slot hides its recipient,
 * so each must be one of the identities, unless both archives have the very same slots. */
bool keychain_latest_matches_adopted(keychain *keys);
/* Whether the password is all that opens the adopted archive. */
bool keychain_adopted_is_password_only(const keychain *keys);

#endif
