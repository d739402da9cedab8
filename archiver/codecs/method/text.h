/* The syntax of a method as it is typed: METHOD[:LEVEL][,KEY=VALUE]... */
#ifndef PLEAT_ARCHIVER_CODECS_METHOD_TEXT_H
#define PLEAT_ARCHIVER_CODECS_METHOD_TEXT_H

#include "archiver/names/text_list.h"
#include "formats/base/arena.h"

typedef struct method_text {
    const char *name;
    bool has_level;
    int level;
    const char *options; /* all behind the first comma, or NULL */
} method_text;

bool method_text_parse(method_text *parts, const char *text, arena *pool, failure *why);

/* The first of `names` that is the method's codec or one of its filters; or NULL. */
const char *method_text_uses(const char *text, text_list names);

/* The '=' between a rule's glob and its method; NULL if the rule lacks either. */
const char *rule_find_separator(const char *rule);

#endif
