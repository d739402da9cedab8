/* `-o KEY=VALUE`, checked against what each codec declares. */
#ifndef PLEAT_ARCHIVER_CODECS_METHOD_OPTIONS_H
#define PLEAT_ARCHIVER_CODECS_METHOD_OPTIONS_H

#include "archiver/codecs/method/method.h"

enum { OPTION_RANGE_MAX = 160, METHOD_SPELLING_MAX = 2 * METHOD_NAME_MAX };

/* Applies each setting to every method that has its key, and fails if none has. Then each choice
 * gets its own options. In a chain, "delta.distance" is the key "distance" of that part alone. */
bool method_plan_set_options(method_plan *plan, text_list settings, failure *why);

/* Describes an option's values, as in "9..16" or "reset|adaptive". */
void option_describe_range(const pleat_option *option, char text[OPTION_RANGE_MAX]);

/* The method's name, and the options that are not at their default, as -m takes
 * them: "delta+zstd,distance=4". */
void method_spell(const method *how, char text[METHOD_SPELLING_MAX]);

#endif
