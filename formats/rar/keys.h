/* RAR's key derivations, and AES in CBC mode. */
#ifndef PLEAT_FORMATS_RAR_KEYS_H
#define PLEAT_FORMATS_RAR_KEYS_H

#include "formats/base/buffer.h"
#include "formats/rar/member.h"

#include <nettle/aes.h>

enum { RAR_HASH_KEY_SIZE = 32 };

typedef struct rar_key {
    rar_cipher cipher;
    union {
        struct aes128_ctx aes128;
        struct aes256_ctx aes256;
    };
    uint8_t iv[RAR_CIPHER_BLOCK];
    uint8_t hash_key[RAR_HASH_KEY_SIZE];
    uint8_t password_check[RAR_PASSWORD_CHECK_SIZE];
} rar_key;

/* Keeps the latest key, since a derivation is slow and most members share their salt. */
typedef struct rar_keyring {
    bool (*get_password)(void *context, span *utf8, failure *why);
    void *context;
    rar_encryption latest; /* what `key` was derived for */
    rar_key key;
} rar_keyring;

/* FAILURE_PASSWORD where the archive has a check value that shows the password to be wrong. */
bool rar_keyring_find(rar_keyring *keys, const rar_encryption *wanted, rar_key *key, failure *why);
void rar_keyring_wipe(rar_keyring *keys);
void rar_key_wipe(rar_key *key);

/* In place, and in whole blocks. `iv` is left ready for the bytes that follow. */
void rar_decrypt(const rar_key *key, uint8_t iv[RAR_CIPHER_BLOCK], uint8_t *data, size_t size);
/* Turns plain sums into those that an encrypted RAR 5 member carries. */
void rar_key_sums(const rar_key *key, rar_sums *sums);

static inline uint64_t rar_whole_blocks(uint64_t size)
{
    return (size + RAR_CIPHER_BLOCK - 1) / RAR_CIPHER_BLOCK * RAR_CIPHER_BLOCK;
}

#endif
