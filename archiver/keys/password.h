/* The password, from a file or from a prompt without echo. It is fetched once, on first use. */
#ifndef PLEAT_ARCHIVER_PASSWORD_H
#define PLEAT_ARCHIVER_PASSWORD_H

#include "archiver/report/report.h"
#include "formats/base/buffer.h"
#include "formats/base/wire.h"

typedef struct password {
    const char *file;     /* or NULL, to ask */
    const char *encoding; /* a code page in which it may have been used; or NULL */
    const char *prompt;   /* NULL for the usual one */
    const char *option;   /* that names `file` */
    report *log;
    bool was_fetched;
    bool is_confirmed; /* it is final, and other threads may be using it */
    unsigned retries;
    failure outcome;
    uint8_t bytes[PASSWORD_MAX + 1];
    size_t size;
    uint8_t other_bytes[PASSWORD_MAX + 1];
    size_t other_size;
} password;

/* Whether password_get() would show no prompt. */
static inline bool password_is_at_hand(const password *secret)
{
    return secret->file != NULL || secret->was_fetched;
}

/* A new password is asked for twice. None may be empty. */
bool password_get(password *secret, bool is_new, span *bytes, failure *why);
/* After password_get(): the same characters in the code page, in which Windows tools encrypt. Empty
 * where there is none, or where that makes no difference. */
span password_other_spelling(const password *secret);
/* For a password that turned out wrong before it fitted anything: asks for another, if it was typed
 * and has tries left. After `true`, call password_get() again. */
bool password_try_again(password *secret);
void password_confirm(password *secret);
void password_wipe(password *secret);
/* Wipes all of the buffer's memory, and frees it. */
void free_secrets(buffer *secrets);

#endif
