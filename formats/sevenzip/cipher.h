/* 7zAES: AES-256 in CBC mode, with a key from many rounds of SHA-256. Nothing authenticates it, so
 * a wrong password looks like damage. */
#ifndef PLEAT_FORMATS_SEVENZIP_CIPHER_H
#define PLEAT_FORMATS_SEVENZIP_CIPHER_H

#include "formats/base/input.h"

#include <nettle/aes.h>

enum {
    SEVENZIP_MAX_SALT = 16,
    SEVENZIP_USUAL_COST = 19,
    SEVENZIP_CIPHER_PROPERTIES_SIZE = 2 + AES_BLOCK_SIZE /* of those that pleat writes */
};

/* What a key depends on, apart from the password. Two can be compared with memcmp(). */
typedef struct sevenzip_key_recipe {
    uint8_t cost; /* there are 2 to this power of rounds */
    uint8_t salt_size;
    uint8_t salt[SEVENZIP_MAX_SALT];
} sevenzip_key_recipe;

typedef struct sevenzip_key {
    uint8_t bytes[AES256_KEY_SIZE];
} sevenzip_key;

/* Refuses a cost above 7-Zip's own limit. */
bool sevenzip_parse_cipher(span properties, sevenzip_key_recipe *recipe, uint8_t iv[AES_BLOCK_SIZE],
                           failure *why);
uint64_t sevenzip_key_rounds(const sevenzip_key_recipe *recipe);
bool sevenzip_derive_key(const sevenzip_key_recipe *recipe, span password, sevenzip_key *key,
                         failure *why);

/* Gives the plain text, with the padding of its last block. Read it in sequence, and wipe it. */
typedef struct sevenzip_decryptor {
    source source;
    input *from;
    struct aes256_ctx aes;
    uint8_t iv[AES_BLOCK_SIZE];
    uint8_t block[AES_BLOCK_SIZE]; /* for a read of less than a block */
    size_t block_left;
} sevenzip_decryptor;

void sevenzip_decryptor_start(sevenzip_decryptor *self, const sevenzip_key *key,
                              const uint8_t iv[AES_BLOCK_SIZE], input *from);

/* Wipe it after use. */
typedef struct sevenzip_encryptor {
    struct aes256_ctx aes;
    uint8_t iv[AES_BLOCK_SIZE];
} sevenzip_encryptor;

/* Draws a random IV, and gives the coder's properties, for a key of the usual cost without salt. */
void sevenzip_encryptor_start(sevenzip_encryptor *self, const sevenzip_key *key,
                              uint8_t properties[SEVENZIP_CIPHER_PROPERTIES_SIZE]);
/* Works in place, on whole blocks. */
void sevenzip_encrypt(sevenzip_encryptor *self, uint8_t *data, size_t size);

#endif
