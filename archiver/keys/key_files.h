/* The key files of age and of minisign, however an editor has saved them. A failure names the file
 * and the line, and never quotes a key. */
#ifndef PLEAT_ARCHIVER_KEYS_KEY_FILES_H
#define PLEAT_ARCHIVER_KEYS_KEY_FILES_H

#include "archiver/keys/password.h"
#include "formats/keys/age.h"
#include "formats/keys/minisign.h"

/* Each appends one key or more. `given` is a file, or a public key itself; `option` is how a
 * message names such a key. */
bool read_recipients(const char *given, const char *option, buffer *recipients, failure *why);
bool read_signers(const char *given, const char *option, buffer *signers, failure *why);
/* Free the array with free_secrets(). */
bool read_identities(const char *path, const char *option, buffer *identities, failure *why);
/* Fetches the password only if the key has one. Wipe the key. */
bool read_signing_key(const char *path, const char *option, password *secret, signing_key *key,
                      failure *why);

#endif
