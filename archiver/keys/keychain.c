#include "archiver/keys/keychain.h"

#include "formats/solid/key_slots.h"

#include <sodium/utils.h>

static bool is_known(const keychain *keys, span slots)
{
    return slots.size > 0 && keys->known_slots.size == slots.size &&
           memcmp(keys->known_slots.data, slots.data, slots.size) == 0;
}

static bool remember(keychain *keys, span slots, const archive_key *key, bool knows_password,
                     failure *why)
{
    keys->known_slots.size = 0;
    keys->known_key = *key;
    keys->knows_password = knows_password;
    return buffer_append(&keys->known_slots, slots.data, slots.size, why);
}

static bool try_identities(const keychain *keys, span slots, archive_key *key)
{
    for (size_t at = 0; at < keys->identities.size; at += sizeof(age_identity)) {
        if (key_slots_open_by_identity(slots, (const age_identity *)(keys->identities.data + at),
                                       key))
            return true;
    }
    return false;
}

static bool try_password(password *secret, span slots, archive_key *key, failure *why)
{
    do {
        span given;
        if (!password_get(secret, false, &given, why))
            return false;
        const span other = password_other_spelling(secret);
        if (key_slots_open_by_password(slots, given, key, why) ||
            (other.size > 0 && key_slots_open_by_password(slots, other, key, why))) {
            password_confirm(secret);
            return true;
        }
    } while (why->kind == FAILURE_PASSWORD && password_try_again(secret));
    return false;
}

static bool explain_missing_key(const keychain *keys, const slot_counts *has, failure *why)
{
    if (has->passwords + has->recipients == 0)
        return fail(why, FAILURE_UNSUPPORTED,
                    "it is encrypted for a kind of key that this version of pleat lacks");
    if (has->recipients == 0)
        return fail(why, FAILURE_PASSWORD, "wrong key: it opens with a password, not an identity");
    if (keys->identities.size > 0)
        return fail(why, FAILURE_PASSWORD, "wrong key: it is not encrypted for this identity");
    return fail(why, FAILURE_PASSWORD,
                "it is encrypted for a key of age, and has no password; give --identity FILE");
}

static bool unlock(key_source *base, span slots, archive_key *key, failure *why)
{
    keychain *keys = (keychain *)base;
    slot_counts has;
    if (is_known(keys, slots)) {
        *key = keys->known_key;
        return true;
    }
    if (!key_slots_count(slots, &has, why))
        return false;
    if (try_identities(keys, slots, key))
        return remember(keys, slots, key, false, why);
    /* Whoever gives only an identity expects no prompt. */
    const bool may_use_password =
        keys->identities.size == 0 || keys->secret->file != NULL || keys->secret->was_fetched;
    if (has.passwords == 0 || !may_use_password)
        return explain_missing_key(keys, &has, why);
    return try_password(keys->secret, slots, key, why) && remember(keys, slots, key, true, why);
}

keychain keychain_start(password *secret)
{
    return (keychain){.source = {unlock}, .secret = secret};
}

void keychain_wipe(keychain *keys)
{
    free_secrets(&keys->identities);
    buffer_free(&keys->recipients);
    buffer_free(&keys->signers);
    buffer_free(&keys->known_slots);
    sodium_memzero(&keys->signing, sizeof keys->signing);
    sodium_memzero(&keys->known_key, sizeof keys->known_key);
}

static key_holders holders_of(const keychain *keys, span new_password)
{
    return (key_holders){new_password, USUAL_PASSWORD_COST,
                         (const age_recipient *)keys->recipients.data,
                         keys->recipients.size / sizeof(age_recipient)};
}

bool keychain_create(keychain *keys, span new_password, archive_key *key, buffer *slots,
                     failure *why)
{
    const key_holders holders = holders_of(keys, new_password);
    archive_key_generate(key);
    return key_slots_compose(slots, key, &holders, why) &&
           remember(keys, span_of_buffer(slots), key, new_password.data != NULL, why);
}

static bool check_password(const keychain *keys, span new_password, span slots, failure *why)
{
    archive_key opened;
    const bool ok = new_password.data == NULL || (is_known(keys, slots) && keys->knows_password) ||
                    key_slots_open_by_password(slots, new_password, &opened, why);
    sodium_memzero(&opened, sizeof opened);
    return ok;
}

bool keychain_check_holders(keychain *keys, span new_password, const archive_key *key, span slots,
                            failure *why)
{
    const key_holders holders = holders_of(keys, new_password);
    bool ok = check_password(keys, new_password, slots, why);
    for (size_t i = 0; ok && i < holders.recipient_count; i++)
        ok = key_slots_have_recipient(slots, key, &holders.recipients[i]) ||
             fail(why, FAILURE_REFUSED, "it is not encrypted for each of these recipients");
    if (!ok)
        failure_prefix(why,
                       "an update keeps an archive's keys, and only 'pleat compact' sets new ones");
    return ok;
}
