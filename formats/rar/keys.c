#include "formats/rar/keys.h"

#include "formats/base/nettle_digest.h"
#include "formats/base/utf8.h"

#include <nettle/cbc.h>
#include <nettle/hmac.h>
#include <nettle/memops.h>
#include <nettle/nettle-meta.h>
#include <nettle/pbkdf2.h>
#include <nettle/sha1.h>

/* RAR writes 2^15 iterations. A reader that obeyed any count could be kept busy for hours. */
enum { MAX_LOG2_ITERATIONS = 20, HASH_KEY_ITERATIONS = 16, CHECK_ITERATIONS = 32 };
enum { RAR3_ROUNDS = 1 << 18, RAR3_COUNTER_SIZE = 3, SHA1_WORDS = 16, SHA1_STEPS = 80 };
/* RAR cuts a password after this many characters. */
enum { MAX_PASSWORD_LENGTH = 127, MAX_SEED = 2 * MAX_PASSWORD_LENGTH + RAR3_SALT_SIZE };

/* RAR 3's SHA-1 leaves the last words of its message schedule in a block that it hashes in place.
 * That changes the key of a password of more than 28 characters. */
static void overwrite_with_schedule(uint8_t block[SHA1_BLOCK_SIZE])
{
    uint32_t words[SHA1_WORDS];
    for (size_t i = 0; i < SHA1_WORDS; i++)
        words[i] = __builtin_bswap32(get32(block + 4 * i));
    for (size_t step = SHA1_WORDS; step < SHA1_STEPS; step++) {
        const uint32_t mixed = words[(step - 3) % SHA1_WORDS] ^ words[(step - 8) % SHA1_WORDS] ^
                               words[(step - 14) % SHA1_WORDS] ^ words[step % SHA1_WORDS];
        words[step % SHA1_WORDS] = mixed << 1 | mixed >> 31;
    }
    for (size_t i = 0; i < SHA1_WORDS; i++)
        put32(block + 4 * i, words[i]);
    explicit_bzero(words, sizeof words);
}

static void stretch_rar3(uint8_t *seed, size_t size, rar_key *key)
{
    struct {
        struct sha1_ctx hash, interim;
        uint8_t digest[SHA1_DIGEST_SIZE];
    } secret;
    sha1_init(&secret.hash);
    for (uint32_t round = 0; round < RAR3_ROUNDS; round++) {
        const size_t buffered = round * (size + RAR3_COUNTER_SIZE) % SHA1_BLOCK_SIZE;
        sha1_update(&secret.hash, size, seed);
        for (size_t at = SHA1_BLOCK_SIZE - buffered; at + SHA1_BLOCK_SIZE <= size;
             at += SHA1_BLOCK_SIZE)
            overwrite_with_schedule(seed + at);
        uint8_t counter[sizeof round];
        put32(counter, round);
        sha1_update(&secret.hash, RAR3_COUNTER_SIZE, counter);
        if (round % (RAR3_ROUNDS / RAR_CIPHER_BLOCK) == 0) {
            secret.interim = secret.hash;
            FINISH_DIGEST(sha1_digest, &secret.interim, SHA1_DIGEST_SIZE, secret.digest);
            key->iv[round / (RAR3_ROUNDS / RAR_CIPHER_BLOCK)] = secret.digest[SHA1_DIGEST_SIZE - 1];
        }
    }
    FINISH_DIGEST(sha1_digest, &secret.hash, SHA1_DIGEST_SIZE, secret.digest);
    for (size_t at = 0; at < AES128_KEY_SIZE; at += 4)
        put32(secret.digest + at, __builtin_bswap32(get32(secret.digest + at)));
    aes128_set_decrypt_key(&key->aes128, secret.digest);
    explicit_bzero(&secret, sizeof secret);
}

static bool derive_rar3(span password, const rar_encryption *how, rar_key *key, failure *why)
{
    buffer wide = {0};
    const bool ok =
        text_recode("UTF-8", "UTF-16LE", (const char *)password.data, password.size, &wide, why) ||
        fail(why, FAILURE_PASSWORD, "the password of a RAR archive has to be given in UTF-8");
    if (ok) {
        uint8_t seed[MAX_SEED];
        uint8_t *end = put_bytes(seed, wide.data, min_size(wide.size, MAX_SEED - RAR3_SALT_SIZE));
        stretch_rar3(seed, (size_t)(put_bytes(end, how->salt, how->salt_size) - seed), key);
        explicit_bzero(seed, sizeof seed);
    }
    if (wide.data != NULL)
        explicit_bzero(wide.data, wide.capacity);
    buffer_free(&wide);
    return ok;
}

static void stretch_rar5(span password, const rar_encryption *how, unsigned more_iterations,
                         uint8_t out[SHA256_DIGEST_SIZE])
{
    pbkdf2_hmac_sha256(password.size, password.data, (1U << how->log2_iterations) + more_iterations,
                       RAR_SALT_SIZE, how->salt, SHA256_DIGEST_SIZE, out);
}

static bool derive_rar5(span password, const rar_encryption *how, rar_key *key, failure *why)
{
    if (how->log2_iterations > MAX_LOG2_ITERATIONS)
        return fail(why, FAILURE_UNSUPPORTED,
                    "its key takes 2^%u iterations to derive, and pleat spends at most 2^%u",
                    how->log2_iterations, MAX_LOG2_ITERATIONS);
    uint8_t bytes[SHA256_DIGEST_SIZE];
    stretch_rar5(password, how, 0, bytes);
    aes256_set_decrypt_key(&key->aes256, bytes);
    stretch_rar5(password, how, HASH_KEY_ITERATIONS, key->hash_key);
    stretch_rar5(password, how, CHECK_ITERATIONS, bytes);
    for (size_t i = 0; i < sizeof bytes; i++)
        key->password_check[i % RAR_PASSWORD_CHECK_SIZE] ^= bytes[i];
    explicit_bzero(bytes, sizeof bytes);
    return true;
}

static bool is_latest(const rar_keyring *keys, const rar_encryption *wanted)
{
    const rar_encryption *latest = &keys->latest;
    return latest->cipher == wanted->cipher && latest->salt_size == wanted->salt_size &&
           latest->log2_iterations == wanted->log2_iterations &&
           memcmp(latest->salt, wanted->salt, wanted->salt_size) == 0;
}

static bool derive(rar_keyring *keys, const rar_encryption *wanted, failure *why)
{
    if (wanted->cipher == RAR_CIPHER_OTHER)
        return fail(why, FAILURE_UNSUPPORTED,
                    "it is encrypted with a cipher that pleat lacks: only those of RAR 3 and RAR 5 "
                    "are read");
    rar_keyring_wipe(keys);
    keys->key.cipher = wanted->cipher;
    span password;
    if (!keys->get_password(keys->context, &password, why) ||
        !(wanted->cipher == RAR_CIPHER_RAR3 ? derive_rar3 : derive_rar5)(password, wanted,
                                                                         &keys->key, why))
        return false;
    keys->latest = *wanted;
    return true;
}

bool rar_keyring_find(rar_keyring *keys, const rar_encryption *wanted, rar_key *key, failure *why)
{
    if (!is_latest(keys, wanted) && !derive(keys, wanted, why))
        return false;
    if (wanted->has_password_check &&
        !memeql_sec(wanted->password_check, keys->key.password_check, RAR_PASSWORD_CHECK_SIZE))
        return fail(why, FAILURE_PASSWORD, "wrong password");
    *key = keys->key;
    if (wanted->cipher == RAR_CIPHER_RAR5)
        memcpy(key->iv, wanted->iv, sizeof key->iv);
    return true;
}

void rar_key_wipe(rar_key *key)
{
    explicit_bzero(key, sizeof *key);
}

void rar_keyring_wipe(rar_keyring *keys)
{
    keys->latest.cipher = RAR_CIPHER_NONE;
    rar_key_wipe(&keys->key);
}

void rar_decrypt(const rar_key *key, uint8_t iv[RAR_CIPHER_BLOCK], uint8_t *data, size_t size)
{
    if (key->cipher == RAR_CIPHER_RAR3)
        cbc_decrypt(&key->aes128, nettle_aes128.decrypt, RAR_CIPHER_BLOCK, iv, size, data, data);
    else
        cbc_decrypt(&key->aes256, nettle_aes256.decrypt, RAR_CIPHER_BLOCK, iv, size, data, data);
}

void rar_key_sums(const rar_key *key, rar_sums *sums)
{
    struct hmac_sha256_ctx mac;
    hmac_sha256_set_key(&mac, sizeof key->hash_key, key->hash_key);
    hmac_sha256_update(&mac, sizeof sums->hash, sums->hash);
    FINISH_DIGEST(hmac_sha256_digest, &mac, sizeof sums->hash, sums->hash);

    uint8_t bytes[SHA256_DIGEST_SIZE];
    put32(bytes, sums->crc32);
    hmac_sha256_update(&mac, sizeof sums->crc32, bytes);
    FINISH_DIGEST(hmac_sha256_digest, &mac, sizeof bytes, bytes);
    sums->crc32 = 0;
    for (size_t at = 0; at < sizeof bytes; at += 4)
        sums->crc32 ^= get32(bytes + at);
    explicit_bzero(&mac, sizeof mac);
}
