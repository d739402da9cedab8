#include "formats/base/failure.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

/* A text that is too long loses its middle: that is a path, and the cause comes last. */
__attribute__((format(printf, 2, 0))) static void set_text(failure *why, const char *format,
                                                           va_list arguments, const char *cause)
{
    enum { KEPT_AT_END = 160 };
    char whole[8192];
    vsnprintf(whole, sizeof whole - KEPT_AT_END, format, arguments);
    if (cause != NULL)
        snprintf(whole + strlen(whole), KEPT_AT_END, ": %s", cause);
    const size_t length = strlen(whole);
    if (length < sizeof why->text)
        memcpy(why->text, whole, length + 1);
    else
        snprintf(why->text, sizeof why->text, "%.*s...%.*s",
                 (int)sizeof why->text - KEPT_AT_END - 4, whole, KEPT_AT_END,
                 whole + length - KEPT_AT_END);
}

void failure_set(failure *why, failure_kind kind, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    why->kind = kind;
    why->remedy = REMEDY_NONE;
    set_text(why, format, arguments, NULL);
    va_end(arguments);
}

void failure_set_errno(failure *why, const char *format, ...)
{
    const int code = errno;
    const char *cause = strerror(code);
    why->kind = FAILURE_SYSTEM;
    why->remedy = REMEDY_NONE;
    if (code == ENOSPC || code == EDQUOT)
        why->kind = FAILURE_NO_SPACE;
    if (code == ENOSPC)
        cause = "the disk is full (no space left on device)";
    if (code == ENOMEM)
        why->kind = FAILURE_NO_MEMORY;

    va_list arguments;
    va_start(arguments, format);
    set_text(why, format, arguments, cause);
    va_end(arguments);
    errno = code;
}

void failure_reword(failure *why, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    set_text(why, format, arguments, NULL);
    va_end(arguments);
}

void failure_prefix(failure *why, const char *context)
{
    failure_reword(why, "%s: %s", context, why->text);
}
