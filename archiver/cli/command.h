/* How a command describes itself, for the parser and the help. */
#ifndef PLEAT_ARCHIVER_COMMAND_H
#define PLEAT_ARCHIVER_COMMAND_H

#include "archiver/cli/session.h"

enum { MAX_COMMAND_OPTIONS = 48, MAX_JSON_MEMBERS = 32, MANY_OPERANDS = INT32_MAX };

typedef struct command {
    const char *name;
    const char *alias; /* may be NULL */
    const char *operands;
    size_t min_operands;
    size_t max_operands;
    const char *summary;
    const char *examples; /* lines, each of which ends in a newline */
    /* Help explains the first kind, and only names the second. Any command also takes -q, -T,
     * --memory, --plugin-dir and --help. */
    option_id main_options[MAX_COMMAND_OPTIONS];
    option_id other_options[MAX_COMMAND_OPTIONS];
    option_id repeatable; /* one that it takes several times, where others take only the last */
    /* With --json: the object's members if the command fails before it prints any. */
    json_placeholder empty_json[MAX_JSON_MEMBERS + 1];
    exit_status (*run)(session *work);
} command;

/* Ends with OPTION_NONE. */
extern const option_id common_options[];

bool command_takes(const command *chosen, option_id id);

/* Options may come before, between and after the operands. Free `given` whatever the result. */
bool parse_arguments(const command *chosen, char *const *words, arguments *given, failure *why);
/* Warns of each option that was given again with another value, where only the last counts. */
void warn_of_overridden_options(const command *chosen, const arguments *given, report *log);
void arguments_free(arguments *given);

/* `commands` ends with NULL. */
void print_overview(FILE *to, const command *const *commands);
void print_help(FILE *to, const command *chosen);

#endif
