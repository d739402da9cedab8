#include "archiver/ui/repeats.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

/* After damage, the names are the point: they say what has to be found elsewhere. */
static bool must_be_named(const failure *problem)
{
    return failure_is_damage(problem) || problem->kind == FAILURE_CHANGED;
}

/* A place whose text has come only once may go to another, since most texts never come again. */
static repeat *find_place(repeats *seen, const failure *problem)
{
    for (repeat *place = seen->places; place < seen->places + REPEATED_TEXTS; place++) {
        if (place->count > 0 && strcmp(place->problem.text, problem->text) == 0)
            return place;
    }
    for (size_t tries = 0; tries < REPEATED_TEXTS; tries++) {
        repeat *place = &seen->places[seen->next_to_reuse++ % REPEATED_TEXTS];
        if (place->count <= 1) {
            place->problem = *problem;
            place->count = place->names.size = 0;
            return place;
        }
    }
    return NULL;
}

bool repeats_hold(repeats *seen, const char *name, const failure *problem)
{
    repeat *place = must_be_named(problem) ? NULL : find_place(seen, problem);
    failure ignored;
    if (place == NULL || (place->count < REPEATS_NAMED &&
                          !buffer_append(&place->names, name, strlen(name) + 1, &ignored)))
        return false;
    return ++place->count > 1;
}

void repeats_release(repeats *seen, const char *advice,
                     void (*say)(void *context, const char *name, const char *text), void *context)
{
    for (repeat *place = seen->places; place < seen->places + REPEATED_TEXTS; place++) {
        const char *name = (const char *)place->names.data;
        if (place->count > REPEATS_NAMED) {
            char text[sizeof place->problem.text];
            snprintf(text, sizeof text,
                     "%" PRIu64 " entries in all had the same problem as %.300s%s", place->count,
                     name, advice);
            say(context, NULL, text);
        }
        for (uint64_t i = 1; place->count <= REPEATS_NAMED && i < place->count; i++)
            say(context, name += strlen(name) + 1, place->problem.text);
        place->count = 0;
        buffer_free(&place->names);
    }
}
