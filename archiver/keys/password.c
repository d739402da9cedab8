#include "archiver/keys/password.h"

#include "archiver/fs/text_file.h"
#include "formats/base/utf8.h"

#include <sodium/utils.h>

void free_secrets(buffer *secrets)
{
    if (secrets->data != NULL)
        sodium_memzero(secrets->data, secrets->capacity);
    buffer_free(secrets);
}

static bool read_from_file(password *secret, failure *why)
{
    buffer text = {0};
    bool ok = text_file_read(secret->file, false, &text, why);
    if (ok) {
        secret->size = strcspn((const char *)text.data, "\r\n");
        ok = secret->size <= PASSWORD_MAX ||
             fail(why, FAILURE_PASSWORD, "the password is longer than %d bytes", PASSWORD_MAX);
    }
    if (ok)
        memcpy(secret->bytes, text.data, secret->size);
    free_secrets(&text);
    return ok;
}

static bool ask(password *secret, bool is_new, failure *why)
{
    password_question question = {.prompt = secret->prompt != NULL ? secret->prompt : "Password: ",
                                  .option = secret->option,
                                  .is_new = is_new,
                                  .is_retry = secret->retries > 0,
                                  .bytes = secret->bytes};
    const bool ok = secret->log->calls->ask_password(secret->log, &question, why);
    secret->size = question.size;
    return ok;
}

/* Leaves UTF-8 in `bytes` and the code page in `other_bytes`, whichever of them was given. */
static void add_other_spelling(password *secret)
{
    const char *given = (const char *)secret->bytes;
    if (secret->encoding == NULL || text_is_ascii(given, secret->size))
        return;
    const bool is_utf8 = utf8_is_valid(given, secret->size);
    buffer recoded = {0};
    failure ignored;
    if (text_recode(is_utf8 ? "UTF-8" : secret->encoding, is_utf8 ? secret->encoding : "UTF-8",
                    given, secret->size, &recoded, &ignored) &&
        recoded.size <= PASSWORD_MAX) {
        memcpy(secret->other_bytes, secret->bytes, sizeof secret->bytes);
        secret->other_size = secret->size;
        memcpy(is_utf8 ? secret->other_bytes : secret->bytes, recoded.data, recoded.size);
        *(is_utf8 ? &secret->other_size : &secret->size) = recoded.size;
    }
    free_secrets(&recoded);
}

/* A file does not show these faults to whoever opens it. */
static void warn_of_hidden_faults(const password *secret)
{
    const char *text = (const char *)secret->bytes;
    if (secret->size > 0 && (text[secret->size - 1] == ' ' || text[secret->size - 1] == '\t'))
        report_warning(secret->log, "the password in %s ends in a blank, which counts",
                       secret->file);
    else if (!utf8_is_valid(text, secret->size))
        report_remark(secret->log, SEVERITY_WARNING, REMEDY_CODE_PAGE_OF_PASSWORD,
                      "the password in %s is not UTF-8", secret->file);
}

bool password_get(password *secret, bool is_new, span *bytes, failure *why)
{
    if (!secret->was_fetched) {
        secret->was_fetched = true;
        if (secret->file != NULL ? read_from_file(secret, why) : ask(secret, is_new, why))
            add_other_spelling(secret);
        else
            secret->outcome = *why;
    }
    if (secret->outcome.kind != FAILURE_NONE)
        return fail_as(why, &secret->outcome);
    *bytes = (span){secret->bytes, secret->size};
    if (secret->file == NULL)
        return secret->size > 0 || fail(why, FAILURE_PASSWORD, "the password is empty");
    /* A new password with such a fault could not be typed at a prompt later. */
    if (is_new && !secret->is_confirmed)
        warn_of_hidden_faults(secret);
    return secret->size > 0 ||
           fail(why, FAILURE_PASSWORD, "the password is empty: the first line of %s has none",
                secret->file);
}

bool password_try_again(password *secret)
{
    enum { MAX_RETRIES = 2 };
    if (secret->file != NULL && !secret->is_confirmed)
        warn_of_hidden_faults(secret);
    if (secret->file != NULL || secret->is_confirmed || secret->outcome.kind != FAILURE_NONE ||
        secret->retries == MAX_RETRIES)
        return false;
    secret->retries++;
    password_wipe(secret);
    secret->other_size = 0;
    secret->was_fetched = false;
    return true;
}

void password_confirm(password *secret)
{
    secret->is_confirmed = true;
}

span password_other_spelling(const password *secret)
{
    const bool is_same = secret->other_size == secret->size &&
                         sodium_memcmp(secret->other_bytes, secret->bytes, secret->size) == 0;
    return (span){secret->other_bytes, is_same ? 0 : secret->other_size};
}

void password_wipe(password *secret)
{
    sodium_memzero(secret->other_bytes, sizeof secret->other_bytes);
    sodium_memzero(secret->bytes, sizeof secret->bytes);
}
