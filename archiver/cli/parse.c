#include "archiver/cli/command.h"
#include "archiver/names/numbers.h"
#include "archiver/names/suggest.h"

#include <ctype.h>

typedef struct parser {
    const command *chosen;
    char *const *next; /* the words that are left */
    arguments *given;
} parser;

static bool add_argument(arguments *given, option_id id, const char *text, failure *why)
{
    const argument added = {id, text};
    return text_list_add(id == OPTION_NONE ? &given->operands : &given->values[id], text, why) &&
           array_push(&given->sequence, added, why);
}

static bool set_option(parser *state, option_id id, const char *attached, failure *why)
{
    const option_spec *spec = &option_specs[id];
    if (!command_takes(state->chosen, id))
        return fail(why, FAILURE_REFUSED, "%s has no option --%s; see 'pleat %s --help'",
                    state->chosen->name, spec->name, state->chosen->name);
    if (spec->kind == VALUE_NONE)
        return attached == NULL ? add_argument(state->given, id, "", why)
                                : fail(why, FAILURE_REFUSED, "--%s takes no value", spec->name);
    if (attached == NULL && *state->next == NULL)
        return fail(why, FAILURE_REFUSED, "--%s needs a value: %s", spec->name, spec->value_name);
    const char *value = attached != NULL ? attached : *state->next++;
    uint64_t *number = &state->given->numbers[id];
    if (spec->kind == VALUE_COUNT && !parse_count(value, number))
        return fail(why, FAILURE_REFUSED, "--%s takes a whole number, not '%s'", spec->name, value);
    if (spec->kind == VALUE_SIZE && !parse_size(value, number))
        return fail(why, FAILURE_REFUSED, "--%s takes a size such as 512M or 2G, not '%s'",
                    spec->name, value);
    return add_argument(state->given, id, value, why);
}

static bool parse_long(parser *state, const char *word, failure *why)
{
    const char *equals = strchr(word, '=');
    char name[64];
    snprintf(name, sizeof name, "%.*s", (int)strcspn(word, "="), word);
    suggestion guess = suggestion_start(name);
    for (option_id id = OPTION_NONE + 1; id < OPTION_COUNT; id++) {
        if (strcmp(option_specs[id].name, name) == 0)
            return set_option(state, id, equals != NULL ? equals + 1 : NULL, why);
        if (command_takes(state->chosen, id))
            suggestion_offer(&guess, option_specs[id].name);
    }
    if (guess.best != NULL)
        return fail(why, FAILURE_REFUSED, "unknown option --%s; did you mean --%s?", name,
                    guess.best);
    return fail(why, FAILURE_REFUSED, "unknown option --%s; see 'pleat %s --help'", name,
                state->chosen->name);
}

/* The letters that zip, unzip, 7z and gzip have taught people to type. Advice is given only to a
 * command that takes the option that it is about. */
static const char *advice_for(const command *chosen, char letter)
{
    static const struct {
        const char *letters;
        option_id option;
        const char *text;
    } rules[] = {
        {"r", OPTION_NO_RECURSE, "folders are always packed with their content"},
        {"d", OPTION_DIRECTORY, "did you mean -C DIR?"},
        {"e", OPTION_ENCRYPT, "did you mean --encrypt?"},
        {"k", OPTION_FORCE, "the original files are always kept"},
        {"n", OPTION_SKIP_EXISTING, "did you mean --skip-existing?"},
        {"o", OPTION_OVERWRITE, "-C DIR names the folder, and --overwrite replaces files"},
        {"fy", OPTION_OVERWRITE, "to replace files when extracting, use --overwrite"},
        {"pP", OPTION_PASSWORD_FILE,
         "a password comes from a prompt or --password-file, since others can see arguments"}};
    for (size_t i = 0; i < COUNT_OF(rules); i++) {
        if (strchr(rules[i].letters, letter) != NULL && command_takes(chosen, rules[i].option))
            return rules[i].text;
    }
    return "--help lists the options";
}

static bool parse_letters(parser *state, const char *letters, failure *why)
{
    for (; *letters != '\0'; letters++) {
        if (isdigit((unsigned char)*letters) && letters[strspn(letters, "0123456789")] == '\0')
            return set_option(state, OPTION_LEVEL, letters, why);
        if (isdigit((unsigned char)*letters)) {
            static const char digits[10][2] = {"0", "1", "2", "3", "4", "5", "6", "7", "8", "9"};
            if (!set_option(state, OPTION_LEVEL, digits[*letters - '0'], why))
                return false;
            continue;
        }
        const option_id id = option_of_letter(*letters);
        if (id == OPTION_NONE || !command_takes(state->chosen, id))
            return fail(why, FAILURE_REFUSED, "%s has no option -%c; %s", state->chosen->name,
                        *letters, advice_for(state->chosen, *letters));
        if (option_specs[id].kind != VALUE_NONE)
            return set_option(state, id, letters[1] != '\0' ? letters + 1 : NULL, why);
        if (!set_option(state, id, NULL, why))
            return false;
    }
    return true;
}

static bool has_dashes(char *const *words)
{
    while (*words != NULL && strcmp(*words, "--") != 0)
        words++;
    return *words != NULL;
}

static bool check_stream_options(const arguments *given, failure *why)
{
    if (has_option(given, OPTION_STDIN) && has_option(given, OPTION_RUN))
        return fail(why, FAILURE_REFUSED, "--stdin and --run cannot be given together");
    return !has_option(given, OPTION_RUN) || (given->program != NULL && *given->program != NULL) ||
           fail(why, FAILURE_REFUSED,
                "--run needs a name, and then a program after --, as in: --run db.sql -- pg_dump "
                "db");
}

bool parse_arguments(const command *chosen, char *const *words, arguments *given, failure *why)
{
    parser state = {chosen, words, given};
    *given = (arguments){0};
    bool ok = true;
    for (bool has_options = true; ok && *state.next != NULL && given->program == NULL;) {
        const char *word = *state.next++;
        if (!has_options || word[0] != '-' || word[1] == '\0')
            ok = add_argument(given, OPTION_NONE, word, why);
        else if (strcmp(word, "--") == 0 && has_option(given, OPTION_RUN))
            given->program = state.next;
        else if (strcmp(word, "--") == 0)
            has_options = false;
        else
            ok = word[1] == '-' ? parse_long(&state, word + 2, why)
                                : parse_letters(&state, word + 1, why);
    }
    /* Without "--", an option that pleat does not know is likely to be the program's. */
    if (!ok && has_option(given, OPTION_RUN) && !has_dashes(state.next))
        check_stream_options(given, why);
    if (!ok || has_option(given, OPTION_HELP))
        return ok;
    if (count_options_on_stdin(given) > 1)
        return fail(why, FAILURE_REFUSED,
                    "standard input can be read only once, but two options name it");
    if (given->values[OPTION_RANGE].count > 1)
        return fail(why, FAILURE_REFUSED, "--range can be given only once");
    if (!check_stream_options(given, why))
        return false;
    /* A list or a stream can stand in for the last operand. */
    const bool has_stand_in = has_option(given, OPTION_FILES_FROM) ||
                              has_option(given, OPTION_STDIN) || has_option(given, OPTION_RUN);
    const size_t count = given->operands.count;
    if (count + (count > 0 && has_stand_in) < chosen->min_operands || count > chosen->max_operands)
        return fail(why, FAILURE_REFUSED, "usage: pleat %s %s; see 'pleat %s --help'", chosen->name,
                    chosen->operands, chosen->name);
    return true;
}

static bool accumulates(option_id id)
{
    return id == OPTION_CODEC_OPTION || id == OPTION_DIRECTORY || id == OPTION_EXCLUDE ||
           id == OPTION_EXCLUDE_FROM || id == OPTION_FILES_FROM || id == OPTION_METHOD_FOR ||
           id == OPTION_PLUGIN_DIR || id == OPTION_IDENTITY || id == OPTION_RECIPIENT ||
           id == OPTION_SIGNED_BY || id == OPTION_FORGET || id == OPTION_WITH ||
           id == OPTION_WITHOUT;
}

void warn_of_overridden_options(const command *chosen, const arguments *given, report *log)
{
    for (option_id id = OPTION_NONE + 1; id < OPTION_COUNT; id++) {
        const text_list values = given->values[id];
        size_t same = 0;
        while (same < values.count && strcmp(values.items[same], option_text(given, id)) == 0)
            same++;
        if (same < values.count && !accumulates(id) && id != chosen->repeatable)
            report_warning(log, "--%s was given more than once, and only the last counts: %s%s",
                           option_specs[id].name, option_text(given, id),
                           id == OPTION_METHOD ? "; --method-for gives files methods of their own"
                                               : "");
    }
}

void arguments_free(arguments *given)
{
    for (option_id id = OPTION_NONE; id < OPTION_COUNT; id++)
        array_free(&given->values[id]);
    array_free(&given->operands);
    array_free(&given->sequence);
}
