#include "archiver/operations/carried_protection.h"

#include "archiver/operations/protection_options.h"

static const container *target_of(const carried_protection *self)
{
    return self->out->format->container;
}

static bool is_encrypted_as_whole(const carried_protection *self)
{
    return self->inherited.is_encrypted || self->out->settings.protection.encrypts;
}

/* Whether the new archive has taken a source's keys, since the user has named none. */
static bool has_adopted_keys(const carried_protection *self)
{
    return self->out->work->keys.adopted.slots.size > 0;
}

static bool refuse_plain_copy(const carried_protection *self, failure *why)
{
    const char *choices = container_has(target_of(self), CAN_SEAL) ? "--encrypt, --recipient or "
                          : container_has(target_of(self), CAN_ENCRYPT) ? "--encrypt or "
                                                                        : "";
    return fail(why, FAILURE_REFUSED,
                "nothing was written, since what is encrypted would become plain; give %s--decrypt",
                choices);
}

static bool refuse_other_keys(failure *why)
{
    return fail(
        why, FAILURE_REFUSED,
        "nothing was written, since its sources may have different keys, and those of the first "
        "would open all of it; name the new archive's with --recipient or --encrypt");
}

static bool inherit(carried_protection *self, archive_reader *from, failure *why)
{
    writing *out = self->out;
    const protection_request *asked = &out->settings.protection;
    keychain *keys = &out->work->keys;
    /* An archive that is added to has its keys and its recovery setting already. */
    if (out->old.from.reader != NULL)
        self->inherited = out->old.from.reader->protection;
    if (out->old.from.reader != NULL || from->container != target_of(self))
        return true;
    if (has_adopted_keys(self) && from->protection.is_encrypted &&
        !keychain_latest_matches_adopted(keys))
        return refuse_other_keys(why);
    if (out->work->actions.is_dry_run && !self->inherited.is_encrypted)
        self->inherited = from->protection;
    if (out->calls->inherit != NULL &&
        !out->calls->inherit(out->writer, from, &self->inherited, why))
        return false;
    return !self->inherited.is_encrypted || asked->encrypts || asked->decrypts ||
           has_adopted_keys(self) || keychain_adopt_latest(keys, why);
}

bool carry_over_source(carried_protection *self, archive_reader *from, failure *why)
{
    session *work = self->out->work;
    const protection_request *asked = &self->out->settings.protection;
    const archive_protection *had = &from->protection;
    if (!inherit(self, from, why))
        return false;
    const bool is_exposed = had->is_encrypted && !is_encrypted_as_whole(self) && !asked->decrypts;
    const bool has_password =
        work->keys.latest.knows_password || has_option(work->given, OPTION_ENCRYPT);
    if (is_exposed && !(container_has(target_of(self), CAN_ENCRYPT) && has_password))
        return refuse_plain_copy(self, why);
    self->has_encrypted |= had->is_encrypted;
    self->lost->has[LOSS_HIDDEN_NAMES] |=
        from->hides_names && container_shows_names(target_of(self));
    self->lost->has[LOSS_RECOVERY_DATA] |=
        had->recovery_percent > 0 && self->inherited.recovery_percent == 0 && !asked->sets_recovery;
    if (self->out->old.from.reader == NULL || had->is_signed)
        warn_of_lost_protection(work, from, OLD_IS_REWRITTEN, asked);
    return true;
}

/* A format that is encrypted only as a whole cannot start encrypting at a later entry. A run knows
 * one password, so an entry with that password may join an archive that has no other key. */
bool carry_over_entry(carried_protection *self, const archive_reader *from, const entry *original,
                      failure *why)
{
    if (original->cipher == CIPHER_NONE)
        return true;
    self->has_encrypted = true;
    if (!container_has(target_of(self), CAN_SEAL) || self->out->settings.protection.decrypts)
        return true;
    if (!is_encrypted_as_whole(self))
        return refuse_plain_copy(self, why);
    return from->protection.is_encrypted || !has_adopted_keys(self) ||
           keychain_adopted_is_password_only(&self->out->work->keys) || refuse_other_keys(why);
}

span carried_password(const carried_protection *self, const entry *original)
{
    const password *known = &self->out->work->secret;
    const bool keeps = original->cipher != CIPHER_NONE && known->was_fetched &&
                       !self->out->settings.protection.decrypts;
    return keeps ? (span){known->bytes, known->size} : self->out->password;
}
