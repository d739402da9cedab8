#include "formats/pleat/seal.h"

#include <sodium.h>

#define KEY_CONTEXT "pleatkey"

enum { SUBKEY_RECORDS = 1, SUBKEY_RECIPIENTS = 2, SUBKEY_PUBLIC_KEYS = 3 };

/* A padded size is a multiple of PADDING_STEP, and has at most SIGNIFICANT_BITS significant bits.
 * As in Padmé (Nikitin et al., PETS 2019), a size then shows only a few bits of the true one, and a
 * large record grows by 1/64 at most. */
enum { PADDING_STEP = 512, SIGNIFICANT_BITS = 7 };

void archive_key_generate(archive_key *key)
{
    crypto_kdf_keygen(key->master);
    archive_key_derive(key);
}

void archive_key_derive(archive_key *key)
{
    crypto_kdf_derive_from_key(key->for_records, SUBKEY_SIZE, SUBKEY_RECORDS, KEY_CONTEXT,
                               key->master);
    crypto_kdf_derive_from_key(key->for_recipients, SUBKEY_SIZE, SUBKEY_RECIPIENTS, KEY_CONTEXT,
                               key->master);
    crypto_kdf_derive_from_key(key->for_public_keys, SUBKEY_SIZE, SUBKEY_PUBLIC_KEYS, KEY_CONTEXT,
                               key->master);
}

uint64_t sealed_size(const archive_key *key, uint64_t plain_size)
{
    if (key == NULL)
        return plain_size;
    uint64_t step = PADDING_STEP;
    while (plain_size / step >= 1 << SIGNIFICANT_BITS)
        step *= 2;
    return SEAL_NONCE_SIZE + (plain_size + step - 1) / step * step + SEAL_TAG_SIZE;
}

/* The nonce and the tag follow the ciphertext, so that sealing and unsealing move no bytes. */
bool record_seal_without_hash(const archive_key *key, const archive_id *id, record_type type,
                              uint64_t number, buffer *payload, record_header *header, failure *why)
{
    const size_t size = min_size(SIZE_MAX, sealed_size(key, payload->size));
    *header = record_header_of(id, type, number, size, key != NULL);
    if (key != NULL) {
        if (!buffer_reserve(payload, size - payload->size, why))
            return false;
        const size_t padded = size - SEAL_TAG_SIZE - SEAL_NONCE_SIZE;
        uint8_t *nonce = payload->data + padded + SEAL_TAG_SIZE;
        uint8_t bound[RECORD_BOUND_SIZE];
        record_put_bound_fields(bound, header);
        memset(payload->data + payload->size, 0, padded - payload->size);
        randombytes_buf(nonce, SEAL_NONCE_SIZE);
        crypto_aead_xchacha20poly1305_ietf_encrypt(payload->data, NULL, payload->data, padded,
                                                   bound, sizeof bound, NULL, nonce,
                                                   key->for_records);
        payload->size = size;
    }
    return true;
}

bool record_seal(const archive_key *key, const archive_id *id, record_type type, uint64_t number,
                 buffer *payload, record_header *header, failure *why)
{
    if (!record_seal_without_hash(key, id, type, number, payload, header, why))
        return false;
    record_set_hash(header, span_of_buffer(payload));
    return true;
}

bool record_unseal(const archive_key *key, const record_header *header, buffer *payload,
                   failure *why)
{
    if (key == NULL)
        return true;
    uint8_t bound[RECORD_BOUND_SIZE];
    record_put_bound_fields(bound, header);
    if (header->flags != RECORD_SEALED || payload->size < SEAL_TAG_SIZE + SEAL_NONCE_SIZE ||
        crypto_aead_xchacha20poly1305_ietf_decrypt(
            payload->data, NULL, NULL, payload->data, payload->size - SEAL_NONCE_SIZE, bound,
            sizeof bound, payload->data + payload->size - SEAL_NONCE_SIZE, key->for_records) != 0)
        return fail(why, FAILURE_DAMAGED,
                    "damaged or forged: a record was not sealed with this archive's key");
    payload->size -= SEAL_TAG_SIZE + SEAL_NONCE_SIZE;
    return true;
}
