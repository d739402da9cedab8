/* Why something did not work. Functions return false and fill one in; only commands print it. */
#ifndef PLEAT_FORMATS_FAILURE_H
#define PLEAT_FORMATS_FAILURE_H

#include "formats/base/remedy.h"

#include <stdbool.h>

typedef enum failure_kind {
    FAILURE_NONE,
    FAILURE_SYSTEM,      /* a system call failed */
    FAILURE_NO_SPACE,    /* the disk is full, so further entries would fail too */
    FAILURE_NO_MEMORY,   /* an allocation failed */
    FAILURE_NOT_ARCHIVE, /* the file is of no known format */
    FAILURE_DAMAGED,     /* the bytes break their format, or fail a check */
    FAILURE_TRUNCATED,   /* the bytes end too early, and are sound as far as one can tell */
    FAILURE_UNSUPPORTED, /* valid, but it needs something that is missing */
    FAILURE_UNCHECKED,   /* all of it was read, but with a kind of check that cannot be verified */
    FAILURE_FAULTY,      /* what a codec wrote does not decode to what it was given */
    FAILURE_PASSWORD,    /* the password is wrong or missing */
    FAILURE_REFUSED,     /* unsafe, or against the user's wishes */
    FAILURE_LIMIT,       /* over a limit that ends the whole run */
    FAILURE_CHANGED,     /* a file changed while it was being read */
    FAILURE_SCRATCH      /* a temporary file cannot be written, which is no fault of the archive */
} failure_kind;

typedef struct failure {
    failure_kind kind;
    remedy remedy;
    char text[504];
} failure;

__attribute__((format(printf, 3, 4))) void failure_set(failure *why, failure_kind kind,
                                                       const char *format, ...);

/* Adds errno's meaning to the text. */
__attribute__((format(printf, 2, 3))) void failure_set_errno(failure *why, const char *format, ...);

/* Replaces the text, which may be among the arguments, and keeps the kind and the remedy. */
__attribute__((format(printf, 2, 3))) void failure_reword(failure *why, const char *format, ...);

/* Puts "context: " in front of the text. */
void failure_prefix(failure *why, const char *context);

/* The bytes are at fault, as opposed to the system, a password or a missing method. */
static inline bool failure_is_damage(const failure *why)
{
    return why->kind == FAILURE_DAMAGED || why->kind == FAILURE_TRUNCATED;
}

/* No further entry is tried after it. */
static inline bool failure_ends_run(const failure *why)
{
    return why->kind == FAILURE_NO_SPACE || why->kind == FAILURE_LIMIT ||
           why->kind == FAILURE_SCRATCH;
}

static inline bool failed(void)
{
    return false;
}

/* For `return fail(why, ...)`. As macros, they let the compiler see that the result is false. */
#define fail(...) (failure_set(__VA_ARGS__), failed())
#define fail_with_remedy(why, kind, advised, ...)                                                  \
    (failure_set(why, kind, __VA_ARGS__), (why)->remedy = (advised), failed())
#define fail_as(why, cause) (*(why) = *(cause), failed())
#define fail_errno(...) (failure_set_errno(__VA_ARGS__), failed())
#define fail_memory(why) fail(why, FAILURE_NO_MEMORY, "out of memory")
#define fail_truncated(why)                                                                        \
    fail(why, FAILURE_TRUNCATED, "the data ends too early: the file is truncated")

#endif
