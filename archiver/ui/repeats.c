#include "archiver/ui/repeats.h"

#include <inttypes.h>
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
        if (place->count > 0 && place->problem.remedy == problem->remedy &&
            strcmp(place->problem.text, problem->text) == 0)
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

void repeats_release(repeats *seen, remedy for_counts,
                     void (*say)(void *context, span name, const failure *problem), void *context)
{
    for (repeat *place = seen->places; place < seen->places + REPEATED_TEXTS; place++) {
        const char *name = (const char *)place->names.data;
        if (place->count > REPEATS_NAMED) {
            failure_reword(&place->problem,
                           "%" PRIu64 " entries in all had the same problem as %.300s",
                           place->count, name);
            place->problem.remedy = for_counts;
            say(context, (span){0}, &place->problem);
        }
        for (uint64_t i = 1; place->count <= REPEATS_NAMED && i < place->count; i++)
            say(context, span_of_text(name += strlen(name) + 1), &place->problem);
        place->count = 0;
        buffer_free(&place->names);
    }
}
