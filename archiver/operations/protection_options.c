#include "archiver/operations/protection_options.h"

#include "archiver/containers/version_calls.h"
#include "archiver/names/numbers.h"

#include <inttypes.h>
#include <stdio.h>

static bool read_recovery(const arguments *given, protection_request *asked, failure *why)
{
    const char *text = option_text(given, OPTION_RECOVERY);
    if (text == NULL)
        return true;
    char digits[8];
    uint64_t percent;
    const size_t length = strcspn(text, "%");
    snprintf(digits, sizeof digits, "%.*s", (int)min_size(length, sizeof digits), text);
    if (length >= sizeof digits || strlen(text + length) > 1 || !parse_count(digits, &percent) ||
        percent > 100)
        return fail(why, FAILURE_REFUSED,
                    "--recovery takes a whole percentage up to 100%%, such as 5%%; not '%s'", text);
    asked->sets_recovery = true;
    asked->recovery_percent = (unsigned)percent;
    return true;
}

/* The key's password comes from --sign-password-file, or else --password-file, or else a prompt. */
static bool unlock_signing_key(session *work, protection_request *asked, failure *why)
{
    const char *path = option_text(work->given, OPTION_SIGN);
    password own = {.file = option_text(work->given, OPTION_SIGN_PASSWORD_FILE),
                    .prompt = "Password of the signing key: ",
                    .option = "--sign-password-file",
                    .log = work->log};
    if (path == NULL)
        return own.file == NULL ||
               fail(why, FAILURE_REFUSED, "--sign-password-file does nothing without --sign");
    password *secret = own.file == NULL && work->secret.file != NULL ? &work->secret : &own;
    const bool ok = read_signing_key(path, "--sign", secret, &work->keys.signing, why);
    if (!ok && why->kind == FAILURE_PASSWORD && secret != &own)
        report_note(work->log, "if the key has another password, give --sign-password-file");
    work->has_signed_with_password = secret != &own && secret->was_fetched;
    password_wipe(&own);
    asked->signer = &work->keys.signing;
    return ok;
}

static bool changes_password(const arguments *given)
{
    return has_option(given, OPTION_NEW_PASSWORD) || has_option(given, OPTION_NEW_PASSWORD_FILE);
}

static bool fetch_new_password(session *work, span *fetched, failure *why)
{
    const bool changes = changes_password(work->given);
    password *secret = changes ? &work->new_secret : &work->secret;
    if (!(changes || has_option(work->given, OPTION_ENCRYPT)) || work->actions.is_dry_run)
        return true;
    if (!password_get(secret, true, fetched, why))
        return false;
    password_confirm(secret);
    return true;
}

/* A new password comes with a new master key, or the old password would open the new archive by
 * way of any old copy. The recipients stay, unless the user names others. */
static bool keeps_recipients(const session *work, const archive_reader *old)
{
    return changes_password(work->given) && old->protection.is_encrypted &&
           !has_option(work->given, OPTION_RECIPIENT);
}

static bool is_signed_by(const archive_protection *has, const signing_key *key)
{
    return has->is_signed && signers_match(&has->signer, &key->signer);
}

static bool check_combination(const session *work, const container *target,
                              const archive_reader *old, old_archive_fate fate,
                              const protection_request *asked, failure *why)
{
    const bool encrypts = asked->encrypts || has_option(work->given, OPTION_ENCRYPT);
    if (encrypts && asked->decrypts)
        return fail(why, FAILURE_REFUSED,
                    "--decrypt contradicts --encrypt, --recipient and a new password");
    if (asked->decrypts && old != NULL && fate == OLD_IS_APPENDED_TO &&
        old->protection.is_encrypted)
        return fail(why, FAILURE_REFUSED,
                    "it is encrypted as a whole, so --decrypt cannot add plain data to it");
    if (asked->encrypts && old != NULL && fate == OLD_IS_APPENDED_TO &&
        !old->protection.is_encrypted)
        return fail(why, FAILURE_REFUSED,
                    "it is not encrypted, and a %s archive is so only as a whole; 'pleat compact' "
                    "with --encrypt or --recipient encrypts all of it",
                    target->name);
    return true;
}

bool read_protection(session *work, const container *target, const archive_reader *old,
                     old_archive_fate fate, protection_request *asked, span *entry_password,
                     failure *why)
{
    const arguments *given = work->given;
    const bool seals = container_has(target, CAN_SEAL);
    *asked = (protection_request){.keys = &work->keys,
                                  .encrypts = seals && (has_option(given, OPTION_ENCRYPT) ||
                                                        has_option(given, OPTION_RECIPIENT) ||
                                                        changes_password(given)),
                                  .decrypts = has_option(given, OPTION_DECRYPT)};
    if (!check_combination(work, target, old, fate, asked, why) ||
        !read_recovery(given, asked, why) || !session_read_keys(work, why) ||
        (keeps_recipients(work, old) && !keychain_take_over_recipients(&work->keys, why)) ||
        !unlock_signing_key(work, asked, why) ||
        !fetch_new_password(work, seals ? &asked->password : entry_password, why))
        return false;
    /* An update cannot change the keys. Checking here refuses that even if no file has changed. */
    if (asked->encrypts && old != NULL && fate == OLD_IS_APPENDED_TO &&
        !keychain_check_holders(&work->keys, asked->password, why))
        return false;
    asked->has_changed =
        old != NULL &&
        ((asked->signer != NULL && !is_signed_by(&old->protection, asked->signer)) ||
         (asked->sets_recovery && asked->recovery_percent != old->protection.recovery_percent));
    return true;
}

/* Someone who gives a password or a key believes that the archive will be encrypted. */
bool check_keys_are_used(const session *work, const archive_reader *old, failure *why)
{
    const arguments *given = work->given;
    if (old != NULL && old->protection.is_encrypted)
        return true;
    if (has_option(given, OPTION_PASSWORD_FILE) && !has_option(given, OPTION_ENCRYPT) &&
        !work->has_signed_with_password)
        return fail(why, FAILURE_REFUSED, "--password-file does nothing here without --encrypt");
    return !has_option(given, OPTION_IDENTITY) || has_option(given, OPTION_RECIPIENT) ||
           fail(why, FAILURE_REFUSED, "--identity does nothing here without --recipient");
}

static void warn_of_signature(session *work, const archive_reader *old, old_archive_fate fate,
                              const signing_key *signer)
{
    const archive_protection *had = &old->protection;
    const signer_text named = minisign_spell(&had->signer);
    if (signer == NULL && had->is_signed && fate == OLD_IS_REWRITTEN)
        report_warning(work->log, "the signature of %s is dropped; --sign makes a new one",
                       named.id);
    else if (signer == NULL && had->is_signed)
        report_warning(work->log,
                       "version %" PRIu64 " is signed by %s, but without --sign the new one is not",
                       version_count(old), named.id);
    else if (signer != NULL && had->is_signed && !is_signed_by(had, signer))
        report_warning(work->log, "it was signed by another key, %s, %s", named.id,
                       fate == OLD_IS_REWRITTEN ? "whose signature is dropped"
                                                : "and yours now vouches for that content too");
    else if (signer != NULL && !had->is_signed && fate == OLD_IS_APPENDED_TO)
        report_note(work->log,
                    "version %" PRIu64 " is not signed, and the new signature vouches for it too",
                    version_count(old));
}

void warn_of_lost_protection(session *work, const archive_reader *old, old_archive_fate fate,
                             const protection_request *asked)
{
    warn_of_signature(work, old, fate, asked->signer);
    if (asked->encrypts && old->protection.is_encrypted && fate == OLD_IS_REWRITTEN &&
        !keeps_recipients(work, old))
        report_note(work->log, "only the keys that are named now will open the new archive");
}
