/* A list of strings that belong to someone else. A zeroed one is empty. */
#ifndef PLEAT_ARCHIVER_TEXT_LIST_H
#define PLEAT_ARCHIVER_TEXT_LIST_H

#include "formats/base/arena.h"
#include "formats/base/array.h"

typedef ARRAY(const char *) text_list;

static inline bool text_list_add(text_list *list, const char *text, failure *why)
{
    return array_push(list, text, why);
}

/* Compares addresses, and so tells apart two words of a command line that read the same. */
static inline bool text_list_holds(text_list list, const char *text)
{
    FOR_EACH (each, &list) {
        if (*each == text)
            return true;
    }
    return false;
}

static inline bool text_list_has(text_list list, const char *text)
{
    FOR_EACH (each, &list) {
        if (strcmp(*each, text) == 0)
            return true;
    }
    return false;
}

static inline bool text_list_add_copy(text_list *list, arena *pool, const char *text, size_t length,
                                      failure *why)
{
    const char *copy = arena_text(pool, text, length, why);
    return copy != NULL && text_list_add(list, copy, why);
}

#endif
