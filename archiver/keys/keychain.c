#include "archiver/keys/keychain.h"

#include "formats/pleat/key_slots.h"

#include <sodium/utils.h>

static bool has_slots(const known_archive *known, span slots)
{
    return slots.size > 0 && spans_equal(span_of_buffer(&known->slots), slots);
}

static bool remember(known_archive *known, span slots, const archive_key *key, bool knows_password,
                     failure *why)
{
    known->slots.size = 0;
    known->key = *key;
    known->knows_password = knows_password;
    return buffer_append(&known->slots, slots.data, slots.size, why);
}

static void forget(known_archive *known)
{
    buffer_free(&known->slots);
    sodium_memzero(&known->key, sizeof known->key);
}

static bool try_identities(const keychain *keys, span slots, archive_key *key)
{
    FOR_EACH (identity, &keys->named.identities) {
        if (key_slots_open_by_identity(slots, identity, key))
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
    if (keys->named.identities.count > 0)
        return fail(why, FAILURE_PASSWORD, "wrong key: it is not encrypted for this identity");
    return fail_with_remedy(why, FAILURE_PASSWORD, REMEDY_IDENTITY,
                            "it is encrypted for a key of age, and has no password");
}

static bool unlock(key_source *base, span slots, archive_key *key, failure *why)
{
    keychain *keys = (keychain *)base;
    slot_counts has;
    if (has_slots(&keys->latest, slots)) {
        *key = keys->latest.key;
        return true;
    }
    if (!key_slots_count(slots, &has, why))
        return false;
    if (try_identities(keys, slots, key))
        return remember(&keys->latest, slots, key, false, why);
    /* Whoever gives only an identity expects no prompt. */
    const bool may_use_password =
        keys->named.identities.count == 0 || password_is_at_hand(keys->secret);
    if (has.passwords == 0 || !may_use_password)
        return explain_missing_key(keys, &has, why);
    return try_password(keys->secret, slots, key, why) &&
           remember(&keys->latest, slots, key, true, why);
}

keychain keychain_start(password *secret)
{
    return (keychain){.source = {unlock}, .secret = secret};
}

void keychain_wipe(keychain *keys)
{
    key_set_wipe(&keys->named);
    sodium_memzero(&keys->signing, sizeof keys->signing);
    forget(&keys->latest);
    forget(&keys->adopted);
}

bool keychain_create(keychain *keys, span new_password, archive_key *key, buffer *slots,
                     failure *why)
{
    const key_holders holders = {new_password, USUAL_PASSWORD_COST, keys->named.recipients.items,
                                 keys->named.recipients.count};
    archive_key_generate(key);
    return key_slots_draft(slots, key, &holders, why);
}

bool keychain_note_created(keychain *keys, span slots, const archive_key *key, bool has_password,
                           failure *why)
{
    return remember(&keys->latest, slots, key, has_password, why);
}

static bool check_password(const known_archive *known, span given, failure *why)
{
    archive_key opened;
    const bool ok = known->knows_password ||
                    key_slots_open_by_password(span_of_buffer(&known->slots), given, &opened, why);
    sodium_memzero(&opened, sizeof opened);
    return ok;
}

static bool has_recipient(const known_archive *known, const age_recipient *recipient)
{
    return key_slots_have_recipient(span_of_buffer(&known->slots), &known->key, recipient);
}

bool keychain_check_holders(keychain *keys, span new_password, failure *why)
{
    bool ok = new_password.data == NULL || check_password(&keys->latest, new_password, why);
    for (size_t i = 0; ok && i < keys->named.recipients.count; i++)
        ok = has_recipient(&keys->latest, &keys->named.recipients.items[i]) ||
             fail(why, FAILURE_REFUSED, "it is not encrypted for each of these recipients");
    return ok || fail_with_remedy(why, why->kind, REMEDY_NEW_KEYS,
                                  "%s, and an update keeps an archive's keys", why->text);
}

bool keychain_adopt_latest(keychain *keys, failure *why)
{
    const known_archive *latest = &keys->latest;
    return remember(&keys->adopted, span_of_buffer(&latest->slots), &latest->key,
                    latest->knows_password, why);
}

/* Slots that have opened an archive are well formed. */
static slot_counts count_slots(const known_archive *known)
{
    slot_counts counts = {0};
    failure ignored;
    key_slots_count(span_of_buffer(&known->slots), &counts, &ignored);
    return counts;
}

static bool is_listed(const recipient_list *list, const age_recipient *recipient)
{
    FOR_EACH (each, list) {
        if (memcmp(each, recipient, sizeof *each) == 0)
            return true;
    }
    return false;
}

bool keychain_take_over_recipients(keychain *keys, failure *why)
{
    const known_archive *latest = &keys->latest;
    recipient_list *named = &keys->named.recipients;
    bool ok = key_slots_list_recipients(span_of_buffer(&latest->slots), &latest->key, named, why);
    FOR_EACH (identity, &keys->named.identities) {
        const age_recipient *own = &identity->recipient;
        ok = ok &&
             (is_listed(named, own) || !has_recipient(latest, own) || array_push(named, *own, why));
    }
    const slot_counts has = count_slots(latest);
    return ok && (named->count >= has.recipients + has.unknown ||
                  fail_with_remedy(why, FAILURE_REFUSED, REMEDY_NAME_RECIPIENTS,
                                   "left alone, since keys that it does not name open it too, and "
                                   "would be shut out"));
}

/* How many different identities open both archives. */
static size_t count_common_recipients(const keychain *keys)
{
    const age_identity *all = keys->named.identities.items;
    size_t count = 0;
    for (size_t i = 0; i < keys->named.identities.count; i++) {
        const age_recipient *own = &all[i].recipient;
        size_t first = 0;
        while (memcmp(&all[first].recipient, own, sizeof *own) != 0)
            first++;
        count +=
            first == i && has_recipient(&keys->latest, own) && has_recipient(&keys->adopted, own);
    }
    return count;
}

static bool password_opens_both(keychain *keys)
{
    span given;
    failure ignored;
    return password_is_at_hand(keys->secret) &&
           password_get(keys->secret, false, &given, &ignored) &&
           check_password(&keys->latest, given, &ignored) &&
           check_password(&keys->adopted, given, &ignored);
}

bool keychain_latest_matches_adopted(keychain *keys)
{
    if (has_slots(&keys->adopted, span_of_buffer(&keys->latest.slots)))
        return true;
    const slot_counts first = count_slots(&keys->adopted);
    const slot_counts second = count_slots(&keys->latest);
    const size_t common = count_common_recipients(keys);
    return first.unknown + second.unknown == 0 && first.recipients == common &&
           second.recipients == common && first.passwords == second.passwords &&
           (first.passwords == 0 || password_opens_both(keys));
}

bool keychain_adopted_is_password_only(const keychain *keys)
{
    const slot_counts has = count_slots(&keys->adopted);
    return has.recipients + has.unknown == 0;
}
