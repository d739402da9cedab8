#include "archiver/keys/password.h"

#include "archiver/fs/text_file.h"
#include "archiver/pipeline/interrupt.h"
#include "formats/base/output.h"
#include "formats/base/utf8.h"

#include <fcntl.h>
#include <sodium/utils.h>
#include <unistd.h>

static bool fail_too_long(failure *why)
{
    return fail(why, FAILURE_PASSWORD, "the password is longer than %d bytes", PASSWORD_MAX);
}

static bool read_from_file(password *secret, failure *why)
{
    buffer text = {0};
    bool ok = text_file_read(secret->file, false, &text, why);
    if (ok) {
        secret->size = strcspn((const char *)text.data, "\r\n");
        ok = secret->size <= PASSWORD_MAX || fail_too_long(why);
    }
    if (ok)
        memcpy(secret->bytes, text.data, secret->size);
    if (text.data != NULL)
        sodium_memzero(text.data, text.size);
    buffer_free(&text);
    return ok;
}

static bool ask(int terminal, const char *question, password *answer, failure *why)
{
    if (!write_all(terminal, (const uint8_t *)question, strlen(question), why))
        return false;
    for (answer->size = 0; answer->size <= PASSWORD_MAX; answer->size++) {
        if (read(terminal, &answer->bytes[answer->size], 1) != 1)
            return fail(why, FAILURE_PASSWORD, "no password was given");
        if (answer->bytes[answer->size] == '\n')
            return true;
    }
    return fail_too_long(why);
}

static bool ask_again(int terminal, const password *first, failure *why)
{
    password second;
    const bool ok = ask(terminal, "Password again: ", &second, why) &&
                    ((second.size == first->size &&
                      sodium_memcmp(second.bytes, first->bytes, first->size) == 0) ||
                     fail(why, FAILURE_PASSWORD, "the two passwords differ"));
    password_wipe(&second);
    return ok;
}

static bool read_from_terminal(password *secret, bool is_new, failure *why)
{
    int terminal = open("/dev/tty", O_RDWR | O_CLOEXEC);
    if (terminal < 0 && isatty(STDIN_FILENO))
        terminal = dup(STDIN_FILENO);
    struct termios usual;
    if (terminal < 0 || tcgetattr(terminal, &usual) != 0) {
        if (terminal >= 0)
            close(terminal);
        return fail(
            why, FAILURE_PASSWORD,
            "a password is needed, and there is no terminal to ask on; use --password-file");
    }
    struct termios silent = usual;
    silent.c_lflag = (silent.c_lflag & ~(tcflag_t)ECHO) | ECHONL;
    report_pause(secret->log);
    interrupt_restores_terminal(terminal, &usual);
    const bool ok =
        (tcsetattr(terminal, TCSANOW, &silent) == 0 || fail_errno(why, "cannot turn off echo")) &&
        ask(terminal, secret->prompt != NULL ? secret->prompt : "Password: ", secret, why) &&
        (!is_new || ask_again(terminal, secret, why));
    tcsetattr(terminal, TCSANOW, &usual);
    interrupt_restores_terminal(-1, NULL);
    report_resume(secret->log);
    close(terminal);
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
    if (recoded.data != NULL)
        sodium_memzero(recoded.data, recoded.capacity);
    buffer_free(&recoded);
}

/* A file does not show these faults to whoever opens it. */
static void warn_of_hidden_faults(const password *secret)
{
    const char *text = (const char *)secret->bytes;
    if (secret->size > 0 && (text[secret->size - 1] == ' ' || text[secret->size - 1] == '\t'))
        report_warning(secret->log, "the password in %s ends in a blank, which counts",
                       secret->file);
    else if (!utf8_is_valid(text, secret->size))
        report_warning(secret->log,
                       "the password in %s is not UTF-8; name its encoding with --encoding, such "
                       "as CP1252",
                       secret->file);
}

bool password_get(password *secret, bool is_new, span *bytes, failure *why)
{
    if (!secret->was_fetched) {
        secret->was_fetched = true;
        if (secret->file != NULL ? read_from_file(secret, why)
                                 : read_from_terminal(secret, is_new, why))
            add_other_spelling(secret);
        else
            secret->outcome = *why;
    }
    if (secret->outcome.kind != FAILURE_NONE) {
        *why = secret->outcome;
        return false;
    }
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
    /* Even a silent look at the archive must say why it asks again. */
    const bool was_muted = secret->log->is_muted;
    secret->log->is_muted = false;
    report_warning(secret->log, "wrong password; try again");
    secret->log->is_muted = was_muted;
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
