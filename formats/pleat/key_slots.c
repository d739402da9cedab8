#include "formats/pleat/key_slots.h"

#include <inttypes.h>
#include <sodium.h>

typedef enum slot_kind { SLOT_PASSWORD = 1, SLOT_RECIPIENT = 2 } slot_kind;

enum {
    SALT_SIZE = crypto_pwhash_argon2id_SALTBYTES,
    WRAPPED_SIZE = MASTER_KEY_SIZE + SEAL_TAG_SIZE,
    BOX_SIZE = MASTER_KEY_SIZE + crypto_box_SEALBYTES,
    RECIPIENT_MARK_SIZE = 16,
    /* A recipient's slot may go on with a nonce, and with the public key under the archive's. */
    NONCE_AT = BOX_SIZE + RECIPIENT_MARK_SIZE,
    PUBLIC_KEY_AT = NONCE_AT + SEAL_NONCE_SIZE,
    RECIPIENT_SLOT_SIZE = PUBLIC_KEY_AT + AGE_KEY_SIZE + SEAL_TAG_SIZE,
    /* A stranger's archive chooses the cost. These allow libsodium's "sensitive" limits. */
    MAX_KIBIBYTES = 1 << 20,
    MAX_PASSES_TIMES_KIBIBYTES = 4 << 20
};

typedef struct password_slot {
    password_cost cost;
    uint8_t salt[SALT_SIZE];
    uint8_t nonce[SEAL_NONCE_SIZE];
    uint8_t wrapped[WRAPPED_SIZE];
} password_slot;

static bool derive_wrapping_key(const password_slot *slot, span password, uint8_t key[SUBKEY_SIZE],
                                failure *why)
{
    const password_cost cost = slot->cost;
    if (cost.kibibytes > MAX_KIBIBYTES || cost.passes > MAX_PASSES_TIMES_KIBIBYTES / cost.kibibytes)
        return fail(why, FAILURE_LIMIT,
                    "its password would take %" PRIu64 " passes over %" PRIu64
                    " MiB of memory, which is more than pleat will spend",
                    cost.passes, cost.kibibytes >> 10);
    return crypto_pwhash(key, SUBKEY_SIZE, (const char *)password.data, password.size, slot->salt,
                         cost.passes, (size_t)cost.kibibytes << 10,
                         crypto_pwhash_ALG_ARGON2ID13) == 0 ||
           fail(why, FAILURE_NO_MEMORY, "deriving a key from the password needs %" PRIu64 " MiB",
                cost.kibibytes >> 10);
}

/* Zeros stand in for the wrapped key. */
static void draft_password_slot(field_writer *out, password_cost cost)
{
    password_slot slot = {.cost = cost};
    randombytes_buf(slot.salt, sizeof slot.salt);
    randombytes_buf(slot.nonce, sizeof slot.nonce);
    uint8_t body[2 * VARINT_MAX_SIZE + sizeof slot];
    uint8_t *end = put_varint(put_varint(body, slot.cost.passes), slot.cost.kibibytes);
    end = put_bytes(put_bytes(end, slot.salt, SALT_SIZE), slot.nonce, SEAL_NONCE_SIZE);
    end = put_bytes(end, slot.wrapped, WRAPPED_SIZE);
    write_number(out, SLOT_PASSWORD);
    write_string(out, body, (size_t)(end - body));
}

static bool parse_password_slot(span body, password_slot *slot)
{
    field_reader from = fields_of(body);
    slot->cost.passes = read_number(&from);
    slot->cost.kibibytes = read_number(&from);
    read_into(&from, slot->salt, SALT_SIZE);
    read_into(&from, slot->nonce, SEAL_NONCE_SIZE);
    read_into(&from, slot->wrapped, WRAPPED_SIZE);
    return !from.is_broken && slot->cost.passes >= crypto_pwhash_argon2id_OPSLIMIT_MIN &&
           slot->cost.kibibytes >= crypto_pwhash_argon2id_MEMLIMIT_MIN >> 10;
}

static void mark_recipient(const archive_key *key, const age_recipient *recipient,
                           uint8_t mark[RECIPIENT_MARK_SIZE])
{
    crypto_generichash(mark, RECIPIENT_MARK_SIZE, recipient->public_key, AGE_KEY_SIZE,
                       key->for_recipients, SUBKEY_SIZE);
}

static bool write_recipient_slot(field_writer *out, const archive_key *key,
                                 const age_recipient *recipient)
{
    uint8_t body[RECIPIENT_SLOT_SIZE];
    if (crypto_box_seal(body, key->master, MASTER_KEY_SIZE, recipient->public_key) != 0)
        return fail(out->why, FAILURE_REFUSED, "a recipient's key cannot be encrypted to");
    mark_recipient(key, recipient, body + BOX_SIZE);
    randombytes_buf(body + NONCE_AT, SEAL_NONCE_SIZE);
    crypto_aead_xchacha20poly1305_ietf_encrypt(body + PUBLIC_KEY_AT, NULL, recipient->public_key,
                                               AGE_KEY_SIZE, NULL, 0, NULL, body + NONCE_AT,
                                               key->for_public_keys);
    write_number(out, SLOT_RECIPIENT);
    write_string(out, body, sizeof body);
    return true;
}

bool key_slots_draft(buffer *payload, const archive_key *key, const key_holders *holders,
                     failure *why)
{
    const bool has_password = holders->password.data != NULL;
    if (holders->recipient_count + has_password > MAX_KEY_SLOTS)
        return fail(why, FAILURE_LIMIT, "an archive can have at most %d keys", MAX_KEY_SLOTS);
    payload->size = 0;
    field_writer out = fields_into(payload, why);
    write_number(&out, holders->recipient_count + has_password);
    if (has_password)
        draft_password_slot(&out, holders->cost);
    bool ok = true;
    for (size_t i = 0; ok && i < holders->recipient_count; i++)
        ok = write_recipient_slot(&out, key, &holders->recipients[i]);
    return ok && out.ok;
}

typedef struct slot_reader {
    field_reader fields;
    uint64_t left;
    uint64_t kind; /* of the slot that was read last */
    span body;     /* of the slot that was read last */
} slot_reader;

static slot_reader slots_of(span payload)
{
    slot_reader slots = {.fields = fields_of(payload)};
    slots.left = read_number_to(&slots.fields, MAX_KEY_SLOTS);
    fields_require(&slots.fields, slots.left > 0);
    return slots;
}

static bool next_slot(slot_reader *slots)
{
    if (slots->left == 0)
        return false;
    slots->left--;
    slots->kind = read_number(&slots->fields);
    slots->body = read_string(&slots->fields);
    return fields_require(&slots->fields, slots->kind != SLOT_RECIPIENT ||
                                              slots->body.size >= BOX_SIZE + RECIPIENT_MARK_SIZE);
}

bool key_slots_complete(buffer *payload, const archive_key *key, span password, failure *why)
{
    slot_reader slots = slots_of(span_of_buffer(payload));
    password_slot slot;
    if (!next_slot(&slots) || slots.kind != SLOT_PASSWORD)
        return true;
    uint8_t wrapping_key[SUBKEY_SIZE];
    if (!(parse_password_slot(slots.body, &slot) ||
          fail(why, FAILURE_REFUSED, "the cost of the password is out of range")) ||
        !derive_wrapping_key(&slot, password, wrapping_key, why))
        return false;
    const size_t slot_end = (size_t)(slots.body.data - payload->data) + slots.body.size;
    crypto_aead_xchacha20poly1305_ietf_encrypt(payload->data + slot_end - WRAPPED_SIZE, NULL,
                                               key->master, MASTER_KEY_SIZE, NULL, 0, NULL,
                                               slot.nonce, wrapping_key);
    sodium_memzero(wrapping_key, sizeof wrapping_key);
    return true;
}

bool key_slots_count(span payload, slot_counts *counts, failure *why)
{
    *counts = (slot_counts){0};
    slot_reader slots = slots_of(payload);
    for (password_slot slot; next_slot(&slots);) {
        if (slots.kind == SLOT_PASSWORD)
            fields_require(&slots.fields,
                           ++counts->passwords == 1 && parse_password_slot(slots.body, &slot));
        else if (slots.kind == SLOT_RECIPIENT)
            counts->recipients++;
        else
            counts->unknown++;
    }
    return !slots.fields.is_broken ||
           fail(why, FAILURE_DAMAGED, "damaged or hostile: its key slots are malformed");
}

static bool unwrap(const password_slot *slot, span password, archive_key *key, failure *why)
{
    uint8_t wrapping_key[SUBKEY_SIZE];
    const bool ok = derive_wrapping_key(slot, password, wrapping_key, why) &&
                    (crypto_aead_xchacha20poly1305_ietf_decrypt(
                         key->master, NULL, NULL, slot->wrapped, WRAPPED_SIZE, NULL, 0, slot->nonce,
                         wrapping_key) == 0 ||
                     fail(why, FAILURE_PASSWORD, "wrong password"));
    sodium_memzero(wrapping_key, sizeof wrapping_key);
    if (ok)
        archive_key_derive(key);
    return ok;
}

bool key_slots_open_by_password(span payload, span password, archive_key *key, failure *why)
{
    password_slot slot;
    for (slot_reader slots = slots_of(payload); next_slot(&slots);) {
        if (slots.kind == SLOT_PASSWORD && parse_password_slot(slots.body, &slot))
            return unwrap(&slot, password, key, why);
    }
    return fail(why, FAILURE_PASSWORD, "no password opens it");
}

bool key_slots_open_by_identity(span payload, const age_identity *identity, archive_key *key)
{
    for (slot_reader slots = slots_of(payload); next_slot(&slots);) {
        if (slots.kind == SLOT_RECIPIENT &&
            crypto_box_seal_open(key->master, slots.body.data, BOX_SIZE,
                                 identity->recipient.public_key, identity->secret_key) == 0) {
            archive_key_derive(key);
            return true;
        }
    }
    return false;
}

bool key_slots_have_recipient(span payload, const archive_key *key, const age_recipient *recipient)
{
    uint8_t mark[RECIPIENT_MARK_SIZE];
    mark_recipient(key, recipient, mark);
    for (slot_reader slots = slots_of(payload); next_slot(&slots);) {
        if (slots.kind == SLOT_RECIPIENT &&
            sodium_memcmp(slots.body.data + BOX_SIZE, mark, sizeof mark) == 0)
            return true;
    }
    return false;
}

bool key_slots_list_recipients(span payload, const archive_key *key, recipient_list *found,
                               failure *why)
{
    for (slot_reader slots = slots_of(payload); next_slot(&slots);) {
        const uint8_t *body = slots.body.data;
        age_recipient own;
        if (slots.kind == SLOT_RECIPIENT && slots.body.size >= RECIPIENT_SLOT_SIZE &&
            crypto_aead_xchacha20poly1305_ietf_decrypt(
                own.public_key, NULL, NULL, body + PUBLIC_KEY_AT, AGE_KEY_SIZE + SEAL_TAG_SIZE,
                NULL, 0, body + NONCE_AT, key->for_public_keys) == 0 &&
            !array_push(found, own, why))
            return false;
    }
    return true;
}
