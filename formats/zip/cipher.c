/* WinZip AES is PBKDF2-HMAC-SHA1, AES in counter mode with a little-endian counter that starts at
 * 1, and HMAC-SHA1 of the ciphertext. ZipCrypto (APPNOTE 6.1) is long broken, and only read. */
#include "formats/zip/cipher.h"

#include "formats/base/buffer.h"
#include "formats/base/crc32.h"
#include "formats/base/nettle_digest.h"

#include <nettle/memxor.h>
#include <nettle/nettle-meta.h>
#include <nettle/pbkdf2.h>
#include <sodium.h>

enum { ITERATIONS = 1000, VERIFIER_SIZE = 2, ZIPCRYPTO_HEADER_SIZE = 12 };

static bool is_aes(cipher_kind kind)
{
    return kind >= CIPHER_AES128 && kind <= CIPHER_AES256;
}

static const struct nettle_cipher *const aes_variants[] = {[CIPHER_AES128] = &nettle_aes128,
                                                           [CIPHER_AES192] = &nettle_aes192,
                                                           [CIPHER_AES256] = &nettle_aes256};

static size_t key_size(cipher_kind kind)
{
    return 8 + 8 * (size_t)kind;
}

size_t zip_cipher_header_size(cipher_kind kind)
{
    if (is_aes(kind))
        return key_size(kind) / 2 + VERIFIER_SIZE;
    return kind == CIPHER_ZIPCRYPTO ? ZIPCRYPTO_HEADER_SIZE : 0;
}

size_t zip_cipher_overhead(cipher_kind kind)
{
    return zip_cipher_header_size(kind) + (is_aes(kind) ? CIPHER_TAG_SIZE : 0);
}

static void start_aes(zip_cipher *cipher, cipher_kind kind, span password, const uint8_t *salt,
                      uint8_t verifier[VERIFIER_SIZE])
{
    const size_t size = key_size(kind);
    uint8_t keys[2 * AES256_KEY_SIZE + VERIFIER_SIZE];
    pbkdf2_hmac_sha1(password.size, password.data, ITERATIONS, size / 2, salt,
                     2 * size + VERIFIER_SIZE, keys);
    *cipher = (zip_cipher){.kind = kind};
    aes_variants[kind]->set_encrypt_key(&cipher->aes, keys);
    hmac_sha1_set_key(&cipher->mac, size, keys + size);
    memcpy(verifier, keys + 2 * size, VERIFIER_SIZE);
    sodium_memzero(keys, sizeof keys);
}

static void refill_key_stream(zip_cipher *cipher)
{
    uint8_t *const stream = cipher->key_stream;
    for (size_t at = 0; at < KEY_STREAM_SIZE; at += AES_BLOCK_SIZE)
        put64(put64(stream + at, ++cipher->counter), 0);
    aes_variants[cipher->kind]->encrypt(&cipher->aes, KEY_STREAM_SIZE, stream, stream);
    cipher->key_stream_left = KEY_STREAM_SIZE;
}

static void apply_key_stream(zip_cipher *cipher, uint8_t *data, size_t size)
{
    for (size_t done = 0; done < size;) {
        if (cipher->key_stream_left == 0)
            refill_key_stream(cipher);
        const size_t step = min_size(size - done, cipher->key_stream_left);
        memxor(data + done, cipher->key_stream + KEY_STREAM_SIZE - cipher->key_stream_left, step);
        cipher->key_stream_left -= step;
        done += step;
    }
}

static void stir_keys(uint32_t keys[3], uint8_t byte)
{
    keys[0] = crc32_step(keys[0], byte);
    keys[1] = (keys[1] + (keys[0] & 0xFF)) * 134775813U + 1;
    keys[2] = crc32_step(keys[2], (uint8_t)(keys[1] >> 24));
}

void zip_cipher_encrypt(zip_cipher *cipher, uint8_t *data, size_t size)
{
    apply_key_stream(cipher, data, size);
    hmac_sha1_update(&cipher->mac, size, data);
}

void zip_cipher_decrypt(zip_cipher *cipher, uint8_t *data, size_t size)
{
    if (is_aes(cipher->kind)) {
        hmac_sha1_update(&cipher->mac, size, data);
        apply_key_stream(cipher, data, size);
        return;
    }
    for (size_t i = 0; i < size; i++) {
        const uint32_t key = (cipher->keys[2] & 0xFFFF) | 2;
        data[i] ^= (uint8_t)(key * (key ^ 1) >> 8);
        stir_keys(cipher->keys, data[i]);
    }
}

void zip_cipher_create(zip_cipher *cipher, span password, uint8_t *header)
{
    const size_t salt_size = key_size(CIPHER_AES256) / 2;
    randombytes_buf(header, salt_size);
    start_aes(cipher, CIPHER_AES256, password, header, header + salt_size);
}

bool zip_cipher_open(zip_cipher *cipher, cipher_kind kind, span password, const uint8_t *header,
                     uint8_t check, failure *why)
{
    uint8_t bytes[ZIPCRYPTO_HEADER_SIZE];
    bool is_right;
    if (is_aes(kind)) {
        start_aes(cipher, kind, password, header, bytes);
        is_right = memcmp(bytes, header + key_size(kind) / 2, VERIFIER_SIZE) == 0;
    } else {
        *cipher = (zip_cipher){.kind = kind, .keys = {0x12345678, 0x23456789, 0x34567890}};
        for (size_t i = 0; i < password.size; i++)
            stir_keys(cipher->keys, password.data[i]);
        memcpy(bytes, header, sizeof bytes);
        zip_cipher_decrypt(cipher, bytes, sizeof bytes);
        is_right = bytes[sizeof bytes - 1] == check;
    }
    return is_right || fail(why, FAILURE_PASSWORD, "wrong password");
}

void zip_cipher_put_tag(zip_cipher *cipher, uint8_t tag[CIPHER_TAG_SIZE])
{
    uint8_t whole[SHA1_DIGEST_SIZE];
    FINISH_DIGEST(hmac_sha1_digest, &cipher->mac, sizeof whole, whole);
    memcpy(tag, whole, CIPHER_TAG_SIZE);
}

bool zip_cipher_check_tag(zip_cipher *cipher, const uint8_t tag[CIPHER_TAG_SIZE], failure *why)
{
    uint8_t expected[CIPHER_TAG_SIZE];
    zip_cipher_put_tag(cipher, expected);
    return sodium_memcmp(expected, tag, sizeof expected) == 0 ||
           fail(why, FAILURE_DAMAGED, "damaged or tampered with: the content fails authentication");
}

void zip_cipher_wipe(zip_cipher *cipher)
{
    sodium_memzero(cipher, sizeof *cipher);
}
