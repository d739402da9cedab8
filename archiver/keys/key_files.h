/* The key files of age and of minisign, however an editor has saved them. A failure names the file
 * and the line, and never quotes a key. */
#ifndef PLEAT_ARCHIVER_KEYS_KEY_FILES_H
#define PLEAT_ARCHIVER_KEYS_KEY_FILES_H

#include "archiver/keys/password.h"
#include "formats/base/array.h"
#include "formats/keys/age.h"
#include "formats/keys/minisign.h"

/* The keys that were read from files and arguments. A zeroed set is empty. */
typedef struct key_set {
    ARRAY(age_identity) identities;
    recipient_list recipients;
    signer_list signers;       /* those whom the user trusts */
    stored_signing_key locked; /* read_signing_key() unlocks it */
    size_t count;              /* of the keys of all kinds */
} key_set;

/* Each adds one key or more. `given` is a file, or a public key itself; `option` is how a message
 * names such a key. */
bool read_recipients(const char *given, const char *option, key_set *keys, failure *why);
bool read_signers(const char *given, const char *option, key_set *keys, failure *why);
bool read_identities(const char *path, const char *option, key_set *keys, failure *why);
void key_set_wipe(key_set *keys);
/* Fetches the password only if the key has one. Wipe the key. */
bool read_signing_key(const char *path, const char *option, password *secret, signing_key *key,
                      failure *why);

#endif
