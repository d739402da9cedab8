/* The X25519 keys of age, as text: Bech32 (BIP 173) with a prefix of its own for each kind. */
#ifndef PLEAT_FORMATS_KEYS_AGE_H
#define PLEAT_FORMATS_KEYS_AGE_H

#include "formats/base/array.h"
#include "formats/base/failure.h"
#include "formats/base/wire.h"

enum { AGE_KEY_SIZE = 32 };

typedef struct age_recipient {
    uint8_t public_key[AGE_KEY_SIZE];
} age_recipient;

typedef ARRAY(age_recipient) recipient_list;

/* Wipe it after use. */
typedef struct age_identity {
    uint8_t secret_key[AGE_KEY_SIZE];
    age_recipient recipient;
} age_identity;

/* Whether the text is meant as a key of any kind that age takes, and so not as a file's name. */
bool age_looks_like_key(span text);

/* A failure never quotes the text, which may be a secret. */
bool age_parse_recipient(span text, age_recipient *to, failure *why);
bool age_parse_identity(span text, age_identity *to, failure *why);

#endif
