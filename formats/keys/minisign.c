#include "formats/keys/minisign.h"

#include "formats/base/utf8.h"
#include "formats/keys/key_text.h"

#include <inttypes.h>
#include <sodium.h>
#include <stdio.h>

#define ED25519 "Ed"
#define SCRYPT "Sc"
#define NO_DERIVATION "\0\0"
#define BLAKE2B "B2"

enum {
    ALGORITHM_SIZE = 2,
    STORED_PUBLIC_SIZE = ALGORITHM_SIZE + KEY_ID_SIZE + SIGNER_KEY_SIZE,
    /* The fields of a secret key, after the name of its algorithm. */
    AT_DERIVATION = 2,
    AT_CHECKSUM_KIND = 4,
    AT_SALT = 6,
    AT_OPERATIONS = 38,
    AT_MEMORY = 46,
    AT_LOCKED = 54, /* the ID, the key and a checksum, each XORed with the output of scrypt */
    LOCKED_SIZE = STORED_SIGNING_KEY_SIZE - AT_LOCKED,
    CHECKSUM_SIZE = LOCKED_SIZE - KEY_ID_SIZE - SIGNING_KEY_SIZE
};

bool minisign_is_comment(span line)
{
    return text_begins(line, "untrusted");
}

/* Gives 0 for anything that is not an Ed25519 key in Base64. libsodium 1.0.18 takes bytes above 127
 * for digits, so those are refused first. */
static size_t decode(span line, uint8_t to[STORED_SIGNING_KEY_SIZE])
{
    size_t size;
    return text_is_ascii((const char *)line.data, line.size) &&
                   sodium_base642bin(to, STORED_SIGNING_KEY_SIZE, (const char *)line.data,
                                     line.size, NULL, &size, NULL,
                                     sodium_base64_VARIANT_ORIGINAL) == 0 &&
                   size >= ALGORITHM_SIZE && memcmp(to, ED25519, ALGORITHM_SIZE) == 0
               ? size
               : 0;
}

static bool refuse(span line, const char *kind, failure *why)
{
    return text_begins(line, "age")
               ? fail_with_remedy(why, FAILURE_REFUSED, REMEDY_AGE_KEY_ELSEWHERE,
                                  "this is a key of age")
               : fail(why, FAILURE_REFUSED, "this is no %s key of minisign", kind);
}

bool minisign_parse_public(span line, signer_key *to, failure *why)
{
    uint8_t bytes[STORED_SIGNING_KEY_SIZE] = {0};
    const size_t size = decode(line, bytes);
    memcpy(to->id, bytes + ALGORITHM_SIZE, KEY_ID_SIZE);
    memcpy(to->public_key, bytes + ALGORITHM_SIZE + KEY_ID_SIZE, SIGNER_KEY_SIZE);
    sodium_memzero(bytes, sizeof bytes);
    if (size == STORED_SIGNING_KEY_SIZE)
        return fail(why, FAILURE_REFUSED,
                    "this is a secret key; a signature is checked with the public one");
    return size == STORED_PUBLIC_SIZE || refuse(line, "public", why);
}

static bool has_field(const stored_signing_key *key, size_t at, const char *algorithm)
{
    return memcmp(key->bytes + at, algorithm, ALGORITHM_SIZE) == 0;
}

/* minisign itself asks for exactly these limits, or for less where memory is short. */
static bool is_affordable(const stored_signing_key *key)
{
    return get64(key->bytes + AT_OPERATIONS) <=
               crypto_pwhash_scryptsalsa208sha256_OPSLIMIT_SENSITIVE &&
           get64(key->bytes + AT_MEMORY) <= crypto_pwhash_scryptsalsa208sha256_MEMLIMIT_SENSITIVE;
}

bool minisign_parse_secret(span line, stored_signing_key *to, failure *why)
{
    const size_t size = decode(line, to->bytes);
    if (size == STORED_PUBLIC_SIZE)
        return fail(why, FAILURE_REFUSED, "this is a public key; signing needs the secret one");
    if (size != STORED_SIGNING_KEY_SIZE)
        return refuse(line, "secret", why);
    to->needs_password = has_field(to, AT_DERIVATION, SCRYPT);
    if (!has_field(to, AT_CHECKSUM_KIND, BLAKE2B) ||
        !(to->needs_password || has_field(to, AT_DERIVATION, NO_DERIVATION)))
        return fail(why, FAILURE_UNSUPPORTED, "this key is protected in a way that pleat lacks");
    return !to->needs_password || is_affordable(to) ||
           fail(why, FAILURE_LIMIT, "this key asks for more work than minisign ever does");
}

static bool checksum_fits(const uint8_t unlocked[LOCKED_SIZE])
{
    uint8_t checksum[CHECKSUM_SIZE];
    crypto_generichash_state state;
    crypto_generichash_init(&state, NULL, 0, sizeof checksum);
    crypto_generichash_update(&state, (const uint8_t *)ED25519, ALGORITHM_SIZE);
    crypto_generichash_update(&state, unlocked, KEY_ID_SIZE + SIGNING_KEY_SIZE);
    crypto_generichash_final(&state, checksum, sizeof checksum);
    sodium_memzero(&state, sizeof state);
    return sodium_memcmp(checksum, unlocked + LOCKED_SIZE - CHECKSUM_SIZE, CHECKSUM_SIZE) == 0;
}

/* A key without a password may have zeros for a checksum. So the public half is also derived from
 * the seed again: to sign with a wrong one would give the secret away. */
static bool take_key(const uint8_t unlocked[LOCKED_SIZE], signing_key *to)
{
    const uint8_t *key = unlocked + KEY_ID_SIZE;
    memcpy(to->signer.id, unlocked, KEY_ID_SIZE);
    return crypto_sign_seed_keypair(to->signer.public_key, to->secret_key, key) == 0 &&
           sodium_memcmp(to->secret_key, key, SIGNING_KEY_SIZE) == 0 &&
           (sodium_is_zero(unlocked + LOCKED_SIZE - CHECKSUM_SIZE, CHECKSUM_SIZE) ||
            checksum_fits(unlocked));
}

bool minisign_unlock(const stored_signing_key *stored, span password, signing_key *to, failure *why)
{
    uint8_t unlocked[LOCKED_SIZE] = {0};
    if (stored->needs_password &&
        crypto_pwhash_scryptsalsa208sha256(unlocked, sizeof unlocked, (const char *)password.data,
                                           password.size, stored->bytes + AT_SALT,
                                           get64(stored->bytes + AT_OPERATIONS),
                                           (size_t)get64(stored->bytes + AT_MEMORY)) != 0)
        return fail(why, FAILURE_NO_MEMORY, "unlocking this key needs %" PRIu64 " MiB of memory",
                    get64(stored->bytes + AT_MEMORY) >> 20);
    for (size_t i = 0; i < LOCKED_SIZE; i++)
        unlocked[i] ^= stored->bytes[AT_LOCKED + i];
    const bool ok = take_key(unlocked, to);
    sodium_memzero(unlocked, sizeof unlocked);
    if (ok)
        return true;
    sodium_memzero(to, sizeof *to);
    return stored->needs_password ? fail(why, FAILURE_PASSWORD, "wrong password for this key")
                                  : fail(why, FAILURE_DAMAGED, "this key is damaged");
}

signer_text minisign_spell(const signer_key *signer)
{
    uint8_t bytes[STORED_PUBLIC_SIZE];
    signer_text text;
    put_bytes(put_bytes(put_bytes(bytes, ED25519, ALGORITHM_SIZE), signer->id, KEY_ID_SIZE),
              signer->public_key, SIGNER_KEY_SIZE);
    sodium_bin2base64(text.key, sizeof text.key, bytes, sizeof bytes,
                      sodium_base64_VARIANT_ORIGINAL);
    snprintf(text.id, sizeof text.id, "%016" PRIX64, get64(signer->id));
    return text;
}
