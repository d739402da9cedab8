/* The Ed25519 keys of minisign. A file has a line of comment, then the key as a line of Base64. */
#ifndef PLEAT_FORMATS_KEYS_MINISIGN_H
#define PLEAT_FORMATS_KEYS_MINISIGN_H

#include "formats/base/array.h"
#include "formats/base/wire.h"

enum {
    KEY_ID_SIZE = 8,
    SIGNER_KEY_SIZE = 32,
    SIGNING_KEY_SIZE = 64,
    STORED_SIGNING_KEY_SIZE = 158,
    SIGNER_TEXT_SIZE = 56
};

/* The ID is only a label, which anybody can give to any key. */
typedef struct signer_key {
    uint8_t id[KEY_ID_SIZE];
    uint8_t public_key[SIGNER_KEY_SIZE];
} signer_key;

typedef ARRAY(signer_key) signer_list;

/* Wipe these two after use. */
typedef struct signing_key {
    signer_key signer;
    uint8_t secret_key[SIGNING_KEY_SIZE];
} signing_key;

typedef struct stored_signing_key {
    uint8_t bytes[STORED_SIGNING_KEY_SIZE];
    bool needs_password;
} stored_signing_key;

/* As minisign prints them. */
typedef struct signer_text {
    char id[2 * KEY_ID_SIZE + 1];
    char key[SIGNER_TEXT_SIZE + 1];
} signer_text;

bool minisign_is_comment(span line);
/* A failure never quotes the line, which may be a secret. */
bool minisign_parse_public(span line, signer_key *to, failure *why);
bool minisign_parse_secret(span line, stored_signing_key *to, failure *why);
/* A wrong password is FAILURE_PASSWORD. One that is not needed is ignored. */
bool minisign_unlock(const stored_signing_key *stored, span password, signing_key *to,
                     failure *why);

signer_text minisign_spell(const signer_key *signer);

static inline bool signers_match(const signer_key *a, const signer_key *b)
{
    return memcmp(a->public_key, b->public_key, SIGNER_KEY_SIZE) == 0;
}

#endif
