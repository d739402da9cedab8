/* A codec with its settings, and the plan that says which entry gets which. */
#ifndef PLEAT_ARCHIVER_CODECS_METHOD_METHOD_H
#define PLEAT_ARCHIVER_CODECS_METHOD_METHOD_H

#include "archiver/codecs/registry/registry.h"

/* Both levels mean a codec's default, but with LEVEL_UNSET "best" tries deflate's top level. */
enum { LEVEL_UNSET = -1, LEVEL_DEFAULT = -2 };

typedef struct method {
    const pleat_codec *codec; /* which may be a chain */
    int level;
    size_t block_size;
    int64_t options[METHOD_MAX_OPTIONS];
    bool has_block_size; /* the user has set `block_size`, so a container should keep it */
    bool is_bare_stream; /* for a .Z file: the stream codec, though the ID is private */
    bool verifies;       /* each piece is decoded and compared before it is kept */
    bool may_drop_out;   /* one of several contenders, so a fault in it need not end the run */
    bool is_favourite;   /* a contest tries it in full, however it does on a sample */
    pleat_file file;     /* the file that a specialist has been given; else its size is 0 */
} method;

/* The codec at its default level and options. The method verifies unless the codec is bundled. */
method method_default(const pleat_codec *codec);

/* Sets the codec's level that is nearest to `level`, and that level's block size. */
void method_set_level(method *of, int level);

/* A filter that "best" may put before each of its candidates. */
typedef struct filter_candidate {
    const pleat_filter *filter;
    method *chains; /* this filter before each of the choice's candidates */
    bool is_set;    /* the user has set its first option, so no other values are tried */
} filter_candidate;

typedef struct filter_setting {
    const method *chains; /* the `chains` of a filter_candidate */
    int64_t value;        /* for the filter's first option, if it has any */
} filter_setting;

method method_with_filter(filter_setting setting, size_t candidate);

/* The methods to try on matching entries. The smallest result wins, or the first of equals.
 *
 * A specialist is a method that gets a file by itself, and may leave it to others: one with a
 * recogniser, or a plugin from elsewhere that a rule names. */
typedef struct method_choice {
    const char *glob;    /* NULL in the choice that follows the rules, which takes every name */
    method *specialists; /* the first that recognises a file comes before the candidates */
    size_t specialist_count;
    /* The first `asked_unwrappers` come before the specialists, and the rest after. Only the first
     * `entry_unwrappers` get entries: the others are too slow for the level, except in a file that
     * is being taken apart anyway. */
    const installed_unwrapper **unwrappers;
    size_t asked_unwrappers;
    size_t entry_unwrappers;
    size_t unwrapper_count;
    /* Where the user named the specialist, the choice for what it leaves. Else NULL. */
    const struct method_choice *general;
    method *candidates;
    size_t count;
    filter_candidate *filters; /* only for "best": see contest.h */
    size_t filter_count;
    const char *own_options; /* "KEY=VALUE,KEY=VALUE" from behind the method's name, or NULL */
    bool has_own_settings;   /* a level or options stood behind the name */
    bool is_named;           /* by the user, with -m or a rule; false for the container's default */
    bool is_contest;         /* it is "best", perhaps behind filters */
} method_choice;

/* The choice whose candidates get what no specialist takes. */
static inline const method_choice *choice_general(const method_choice *choice)
{
    return choice->general != NULL ? choice->general : choice;
}

static inline bool choice_only_stores(const method_choice *choice)
{
    return choice->count == 1 && choice->candidates->codec == &store_codec;
}

/* Whether a container gives files to specialists, and whether the bundled ones act by default. Only
 * with RECOGNISE_UNASKED does it also hold unwrapped content. */
typedef enum recognition { RECOGNISE_NEVER, RECOGNISE_IF_ASKED, RECOGNISE_UNASKED } recognition;

/* The level of an archive for which the user gives none, and the one at which time is no object. */
enum { USUAL_LEVEL = 5, SMALLEST_LEVEL = 10 };

/* A METHOD is a codec, "best" or "best-portable", perhaps behind filters: "x86+bwt". */
typedef struct method_request {
    const char *name;         /* METHOD[:LEVEL][,KEY=VALUE]..., or NULL for the default */
    const char *default_name; /* the container's default; NULL means deflate */
    int max_level;            /* the container's, if it has levels of its own for that; else 0 */
    int level;
    text_list options; /* KEY=VALUE */
    text_list rules;   /* GLOB=METHOD[:LEVEL][,KEY=VALUE]... */
    bool verifies;     /* for bundled codecs too */
    recognition recognition;
    text_list with;    /* names of specialists that are to act */
    text_list without; /* and of those that are not */
} method_request;

typedef struct method_plan {
    method_choice *choices;
    size_t count;
    const char *prefix; /* the folder that new entries are put under, which no glob sees; or NULL */
    arena pool;
} method_plan;

/* Builds a plan, and validates the whole request. Free the plan whatever the result. */
bool method_plan_build(method_plan *plan, registry *codecs, const method_request *request,
                       failure *why);
/* Builds a plan with a choice for each of `names`, in place of the request's name and rules. */
bool method_plan_build_each(method_plan *plan, registry *codecs, const method_request *request,
                            text_list names, failure *why);
/* Lets the request's method compete in the plan's first choice, as its favourite. */
bool method_plan_add_favourite(method_plan *plan, registry *codecs, const method_request *request,
                               failure *why);
/* The choice for a name without the prefix, and for a name as the archive has it. */
const method_choice *method_plan_match(const method_plan *plan, const char *name);
const method_choice *method_plan_choose(const method_plan *plan, const char *name);
/* Lets the only method of a plan compete with itself in blocks of a half, a quarter and so on of
 * its size, as long as those have at least `least` bytes. */
bool method_plan_add_halves(method_plan *plan, size_t least, failure *why);
void method_plan_free(method_plan *plan);

#endif
