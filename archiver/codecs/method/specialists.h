/* Decides which specialists and unwrappers a choice offers its files to. */
#ifndef PLEAT_ARCHIVER_CODECS_METHOD_SPECIALISTS_H
#define PLEAT_ARCHIVER_CODECS_METHOD_SPECIALISTS_H

#include "archiver/codecs/method/method.h"

/* Whether the choice's only method is a specialist. A bundled method without a recogniser is none,
 * even in a rule, since it does better on many files in one block. */
bool choice_names_specialist(const method_choice *choice);

/* Adds those that the request turns on, or that act by themselves. */
bool choice_add_specialists(method_choice *choice, registry *codecs, const method_request *request,
                            arena *pool, failure *why);

/* Fails unless a plugin of this name is installed and has a recogniser. */
bool specialist_check_name(registry *codecs, const char *name, failure *why);

#endif
