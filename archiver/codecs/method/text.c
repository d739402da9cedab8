#include "archiver/codecs/method/text.h"

#include "archiver/names/numbers.h"

#include <string.h>

/* Ends the text at the first `mark`, and returns what followed; or NULL if there is none. */
static char *split_off(char *text, char mark)
{
    char *found = strchr(text, mark);
    if (found == NULL)
        return NULL;
    *found = '\0';
    return found + 1;
}

bool method_text_parse(method_text *parts, const char *text, arena *pool, failure *why)
{
    char *name = arena_text(pool, text, strlen(text), why);
    if (name == NULL)
        return false;
    const char *options = split_off(name, ',');
    const char *level_text = split_off(name, ':');
    uint64_t level = 0;
    if (level_text != NULL && (!parse_count(level_text, &level) || level > INT16_MAX))
        return fail(why, FAILURE_REFUSED,
                    "a method is written METHOD[:LEVEL][,KEY=VALUE]..., not '%s'", text);
    *parts = (method_text){name, level_text != NULL, (int)level, options};
    return true;
}

const char *method_text_uses(const char *text, text_list names)
{
    for (size_t length;; text += length + 1) {
        length = strcspn(text, "+:,");
        FOR_EACH (name, &names) {
            if (strlen(*name) == length && memcmp(*name, text, length) == 0)
                return *name;
        }
        if (text[length] != '+')
            return NULL;
    }
}

/* Going back from the end, an '=' is an option's if a comma lies between it and an earlier '='. */
const char *rule_find_separator(const char *rule)
{
    const char *equals = strrchr(rule, '=');
    while (equals != NULL) {
        const char *earlier = memrchr(rule, '=', (size_t)(equals - rule));
        if (earlier == NULL || memchr(earlier, ',', (size_t)(equals - earlier)) == NULL)
            break;
        equals = earlier;
    }
    return equals != rule ? equals : NULL;
}
