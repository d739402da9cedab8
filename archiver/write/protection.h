/* The encryption, signature and recovery data of an archive as a whole. */
#ifndef PLEAT_ARCHIVER_WRITE_PROTECTION_H
#define PLEAT_ARCHIVER_WRITE_PROTECTION_H

#include "archiver/keys/keychain.h"

/* The protection that the user asks for. If zeroed, an archive keeps its keys and parity. */
typedef struct protection_request {
    keychain *keys;
    bool encrypts; /* for the keychain's recipients, and the password */
    bool decrypts;
    span password;             /* NULL data for none */
    const signing_key *signer; /* or NULL */
    bool sets_recovery;
    unsigned recovery_percent;
    bool has_changed; /* from the latest version's protection, so a version must be written */
} protection_request;

/* The protection that an archive has at one of its versions. */
typedef struct archive_protection {
    bool is_encrypted;
    bool is_signed;
    signer_key signer; /* as the version claims. Only --signed-by and a test check that. */
    unsigned recovery_percent;
} archive_protection;

#endif
