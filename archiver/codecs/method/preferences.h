/* What an archive remembers for its later updates: which specialists are to act and which are not,
 * and the rules for methods. See "The directory" in docs/pleat-format.md for the bytes. */
#ifndef PLEAT_ARCHIVER_CODECS_METHOD_PREFERENCES_H
#define PLEAT_ARCHIVER_CODECS_METHOD_PREFERENCES_H

#include "archiver/codecs/method/method.h"
#include "archiver/report/report.h"

/* A zeroed one is empty. Its lists point into `bytes`. */
typedef struct preferences {
    buffer bytes; /* all that the archive is to remember */
    /* Those of them that this run can follow. */
    text_list with;
    text_list without;
    text_list rules;
} preferences;

/* Fails if the request switches on or off a specialist that does not exist, or contradicts itself.
 */
bool preferences_check(span remembers, const method_request *request, registry *codecs,
                       failure *why);

/* Lays what the request says over what the archive `remembers`, and points the request at the
 * result. A rule without a method only removes the one with its glob, and switching a plugin off
 * removes the rules that name it. A remembered preference that needs a missing plugin is kept but
 * not followed, with a warning unless `log` is NULL. Free the preferences whatever the result. */
bool preferences_merge(preferences *self, span remembers, method_request *request, registry *codecs,
                       report *log, failure *why);
/* Lists all that an archive remembers, whether it can be followed or not. */
bool preferences_read(preferences *self, span remembers, failure *why);
void preferences_free(preferences *self);

#endif
