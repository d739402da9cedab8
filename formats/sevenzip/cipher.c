#include "formats/sevenzip/cipher.h"

#include "formats/base/nettle_digest.h"
#include "formats/sevenzip/utf16.h"

#include <nettle/cbc.h>
#include <nettle/nettle-meta.h>
#include <nettle/sha2.h>
#include <sodium/randombytes.h>
#include <sodium/utils.h>

/* The first byte of the properties has the cost, and says whether there are a salt and an IV. The
 * second has their sizes, less one, in four bits each. */
enum { COST_MASK = 0x3F, HAS_IV = 0x40, HAS_SALT = 0x80 };
enum { MAX_COST = 24, COST_OF_NO_HASH = 0x3F };

bool sevenzip_parse_cipher(span properties, sevenzip_key_recipe *recipe, uint8_t iv[AES_BLOCK_SIZE],
                           failure *why)
{
    const unsigned flags = properties.size > 0 ? properties.data[0] : 0;
    const unsigned sizes = properties.size > 1 ? properties.data[1] : 0;
    const size_t salt_size = ((flags & HAS_SALT) != 0) + (size_t)(sizes >> 4);
    const size_t iv_size = ((flags & HAS_IV) != 0) + (size_t)(sizes & 0x0F);
    *recipe = (sevenzip_key_recipe){.cost = flags & COST_MASK, .salt_size = (uint8_t)salt_size};
    memset(iv, 0, AES_BLOCK_SIZE);
    if (recipe->cost > MAX_COST && recipe->cost != COST_OF_NO_HASH)
        return fail(why, FAILURE_UNSUPPORTED,
                    "its key takes 2^%u rounds to derive, and pleat does at most 2^%d",
                    recipe->cost, MAX_COST);
    if (salt_size + iv_size == 0)
        return true;
    if (properties.size != 2 + salt_size + iv_size)
        return fail(why, FAILURE_UNSUPPORTED, "its encryption has settings of an unknown form");
    memcpy(recipe->salt, properties.data + 2, salt_size);
    memcpy(iv, properties.data + 2 + salt_size, iv_size);
    return true;
}

uint64_t sevenzip_key_rounds(const sevenzip_key_recipe *recipe)
{
    return recipe->cost == COST_OF_NO_HASH ? 0 : UINT64_C(1) << recipe->cost;
}

/* The key is one hash over all rounds. A round is the salt, the password and the round's number. */
bool sevenzip_derive_key(const sevenzip_key_recipe *recipe, span password, sevenzip_key *key,
                         failure *why)
{
    buffer round = {0};
    if (!buffer_reserve(&round,
                        SEVENZIP_MAX_SALT + UTF16_PER_BYTE * password.size + sizeof(uint64_t), why))
        return false;
    uint8_t *const number =
        sevenzip_put_utf16(put_bytes(round.data, recipe->salt, recipe->salt_size), password);
    const size_t size = (size_t)(number - round.data);
    *key = (sevenzip_key){0};
    if (recipe->cost == COST_OF_NO_HASH) {
        memcpy(key->bytes, round.data, min_size(size, sizeof key->bytes));
    } else {
        struct sha256_ctx hash;
        sha256_init(&hash);
        for (uint64_t i = 0, rounds = sevenzip_key_rounds(recipe); i < rounds; i++) {
            put64(number, i);
            sha256_update(&hash, size + sizeof i, round.data);
        }
        FINISH_DIGEST(sha256_digest, &hash, sizeof key->bytes, key->bytes);
        sodium_memzero(&hash, sizeof hash);
    }
    sodium_memzero(round.data, size);
    buffer_free(&round);
    return true;
}

/* Decrypts as many whole blocks as are at hand and fit. */
static bool decrypt_blocks(sevenzip_decryptor *self, uint8_t *to, size_t room, size_t *got,
                           failure *why)
{
    if (!input_fill(self->from, AES_BLOCK_SIZE, why))
        return false;
    const span text = input_at_hand(self->from);
    *got = min_size(room, text.size) / AES_BLOCK_SIZE * AES_BLOCK_SIZE;
    cbc_decrypt(&self->aes, nettle_aes256.decrypt, AES_BLOCK_SIZE, self->iv, *got, to, text.data);
    input_consume(self->from, *got);
    return true;
}

static bool read_plain(source *base, uint64_t offset, uint8_t *to, size_t size, size_t *got,
                       failure *why)
{
    (void)offset;
    sevenzip_decryptor *self = (sevenzip_decryptor *)base;
    if (self->block_left == 0 && size >= AES_BLOCK_SIZE)
        return decrypt_blocks(self, to, size, got, why);
    if (self->block_left == 0 &&
        !decrypt_blocks(self, self->block, AES_BLOCK_SIZE, &self->block_left, why))
        return false;
    *got = min_size(size, self->block_left);
    put_bytes(to, self->block + AES_BLOCK_SIZE - self->block_left, *got);
    self->block_left -= *got;
    return true;
}

void sevenzip_decryptor_start(sevenzip_decryptor *self, const sevenzip_key *key,
                              const uint8_t iv[AES_BLOCK_SIZE], input *from)
{
    *self = (sevenzip_decryptor){.source = {read_plain}, .from = from};
    aes256_set_decrypt_key(&self->aes, key->bytes);
    memcpy(self->iv, iv, AES_BLOCK_SIZE);
}

void sevenzip_encryptor_start(sevenzip_encryptor *self, const sevenzip_key *key,
                              uint8_t properties[SEVENZIP_CIPHER_PROPERTIES_SIZE])
{
    aes256_set_encrypt_key(&self->aes, key->bytes);
    randombytes_buf(self->iv, AES_BLOCK_SIZE);
    put_bytes(put8(put8(properties, SEVENZIP_USUAL_COST | HAS_IV), AES_BLOCK_SIZE - 1), self->iv,
              AES_BLOCK_SIZE);
}

void sevenzip_encrypt(sevenzip_encryptor *self, uint8_t *data, size_t size)
{
    cbc_encrypt(&self->aes, nettle_aes256.encrypt, AES_BLOCK_SIZE, self->iv, size, data, data);
}
