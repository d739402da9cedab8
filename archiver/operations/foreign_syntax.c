#include "archiver/operations/foreign_syntax.h"

#include "archiver/cli/hint.h"
#include "archiver/containers/table.h"
#include "archiver/names/numbers.h"
#include "archiver/names/paths.h"

#include <ctype.h>
#include <sys/stat.h>

typedef struct verb {
    const char *typed;
    const char *command;
    const char *option; /* the option that the typed verb implies; or NULL */
} verb;

static const verb verbs[] = {
    {"a", "add", NULL},     {"u", "add", "--update"}, {"update", "add", "--update"},
    {"e", "extract", "-j"}, {"d", "delete", NULL},    {"rm", "delete", NULL},
    {"ls", "list", NULL},   {"zip", "create", NULL},  {"unzip", "extract", NULL},
    {"c", "create", NULL},  {"x", "extract", NULL},   {"l", "list", NULL},
    {"t", "test", NULL},
};

static bool is_kind(const char *path, mode_t kind)
{
    struct stat status;
    return stat(path, &status) == 0 && (status.st_mode & S_IFMT) == kind;
}

/* The digit of "-mx9" or "-mx=9"; or NULL. */
static const char *level_of(const char *word)
{
    const char *digit = strncmp(word, "-mx", 3) == 0 ? word + 3 + (word[3] == '=') : "";
    return isdigit((uint8_t)digit[0]) && digit[1] == '\0' ? digit : NULL;
}

/* The size in 7-Zip's "-v25m"; or NULL. */
static const char *volume_size_of(const char *word)
{
    uint64_t size;
    return strncmp(word, "-v", 2) == 0 && strlen(word) > 3 && parse_size(word + 2, &size) ? word + 2
                                                                                          : NULL;
}

bool check_for_7z_options(char *const *words, failure *why)
{
    for (; *words != NULL && strcmp(*words, "--") != 0; words++) {
        if (level_of(*words) != NULL)
            return fail(why, FAILURE_REFUSED, "%s is 7-Zip's way to give a level", *words);
        if (volume_size_of(*words) != NULL)
            return fail(why, FAILURE_REFUSED, "%s is 7-Zip's way to ask for volumes", *words);
        words += words[1] != NULL && option_awaits_value(*words);
    }
    return true;
}

typedef struct translation {
    hint line;
    const char *command;
    bool has_changed;
    size_t operand_count;
    const char *operand; /* the latest operand so far */
    const char *format;  /* as --format or -t names it; or NULL */
} translation;

static bool is_command(const translation *to, const char *name)
{
    return strcmp(to->command, name) == 0;
}

static size_t replace_option(translation *to, const char *option, const char *value, size_t used)
{
    if (option != NULL)
        hint_add(&to->line, option);
    if (value != NULL)
        hint_add(&to->line, value);
    to->has_changed = true;
    return used;
}

/* unzip's -o, which replaces files, stands before the archive. 7-Zip's names a folder. */
static size_t translate_extract_option(translation *to, const char *word, const char *next)
{
    const bool has_operand_next = next != NULL && next[0] != '-';
    if ((word[1] == 'd' || word[1] == 'o') && word[2] != '\0')
        return replace_option(to, "-C", word + 2, 1);
    if (has_operand_next && (word[1] == 'd' || (word[1] == 'o' && to->operand_count > 0)))
        return replace_option(to, "-C", next, 2);
    if (word[1] == 'o' || strcmp(word, "-y") == 0 || strcmp(word, "-aoa") == 0)
        return replace_option(to, "--overwrite", NULL, 1);
    if (strcmp(word, "-n") == 0 || strcmp(word, "-aos") == 0)
        return replace_option(to, "--skip-existing", NULL, 1);
    return 0;
}

/* Adds what an option of zip, unzip or 7z stands for, which may be nothing. A password is not
 * repeated. Returns how many words it took, which is 0 for any other option. */
static size_t translate_option(translation *to, const char *word, const char *next)
{
    const bool writes =
        is_command(to, "create") || is_command(to, "add") || is_command(to, "convert");
    if (level_of(word) != NULL)
        return replace_option(to, (char[]){'-', *level_of(word), '\0'}, NULL, 1);
    uint64_t size;
    if (writes && volume_size_of(word) != NULL)
        return replace_option(to, "--volume-size", volume_size_of(word), 1);
    if (writes && strcmp(word, "-s") == 0 && next != NULL && parse_size(next, &size))
        return replace_option(to, "--volume-size", next, 2);
    if (word[1] == 'p' || word[1] == 'P' || (writes && strcmp(word, "-e") == 0))
        return replace_option(to, writes ? "--encrypt" : NULL, NULL,
                              strcmp(word, "-P") == 0 && next != NULL ? 2 : 1);
    if (strncmp(word, "-x!", 3) == 0 || strncmp(word, "-xr!", 4) == 0)
        return replace_option(to, "-x", strchr(word, '!') + 1, 1);
    if (strncmp(word, "-mmt", 4) == 0 && isdigit((uint8_t)word[4 + (word[4] == '=')]))
        return replace_option(to, "-T", word + 4 + (word[4] == '='), 1);
    if (writes && word[1] == 't' && word[2] != '\0')
        return replace_option(to, "--format", to->format = word + 2, 1);
    const size_t used = is_command(to, "extract") ? translate_extract_option(to, word, next) : 0;
    return used == 0 && (strcmp(word, "-r") == 0 || strcmp(word, "-y") == 0)
               ? replace_option(to, NULL, NULL, 1)
               : used;
}

/* Copies an option and its value unchanged. Returns how many words they are. */
static size_t copy_option(translation *to, const char *word, const char *next)
{
    const bool takes_next = next != NULL && option_awaits_value(word);
    hint_add(&to->line, word);
    if (takes_next)
        hint_add(&to->line, next);
    if (strcmp(word, "--format") == 0)
        to->format = next;
    else if (strncmp(word, "--format=", strlen("--format=")) == 0)
        to->format = strchr(word, '=') + 1;
    return takes_next ? 2 : 1;
}

static void translate_arguments(translation *to, char *const *words)
{
    for (bool has_options = true; *words != NULL;) {
        if (has_options && (*words)[0] == '-' && (*words)[1] != '\0') {
            has_options = strcmp(*words, "--") != 0;
            const size_t used = translate_option(to, words[0], words[1]);
            words += used > 0 ? used : copy_option(to, words[0], words[1]);
        } else {
            to->operand = *words++;
            to->operand_count++;
            hint_add(&to->line, to->operand);
        }
    }
}

/* "create photos" lacks the archive, which is named after what is to be packed. */
static void supply_archive(translation *to, char *const *words)
{
    translation trial = {.command = to->command};
    translate_arguments(&trial, words);
    buffer_free(&trial.line.text);
    const char *path = trial.operand;
    if (!(is_command(to, "create") || is_command(to, "add")) || trial.operand_count != 1 ||
        !(is_kind(path, S_IFDIR) || (is_kind(path, S_IFREG) && !has_archive_suffix(path))))
        return;
    char stem[PATH_MAX];
    char name[PATH_MAX];
    snprintf(stem, sizeof stem, "%s", path);
    const size_t length = path_to_name(stem);
    const char *leaf = length == 0 ? "archive" : path_leaf(stem);
    snprintf(name, sizeof name, "%s%.255s.%.20s", *leaf == '-' ? "./" : "", leaf,
             trial.format != NULL ? trial.format : "zip");
    replace_option(to, NULL, name, 0);
}

/* Returns the words that follow the command. */
static char *const *translate_command(translation *to, char *const *words)
{
    const char *option = NULL;
    to->command = words[0];
    for (size_t i = 0; i < COUNT_OF(verbs); i++) {
        if (strcmp(verbs[i].typed, words[0]) == 0) {
            to->command = verbs[i].command;
            option = verbs[i].option;
            to->has_changed = strlen(words[0]) > 1 || strchr("cxlt", words[0][0]) == NULL;
        }
    }
    const bool lacks_command = has_archive_suffix(words[0]) ||
                               (strchr(words[0], '.') != NULL && is_kind(words[0], S_IFREG));
    if (lacks_command) {
        to->command = is_kind(words[0], S_IFREG) || words[1] == NULL ? "extract" : "create";
        to->has_changed = true;
    }
    hint_add(&to->line, "pleat");
    hint_add(&to->line, to->command);
    if (option != NULL)
        hint_add(&to->line, option);
    return words + !lacks_command;
}

void offer_translation(session *work)
{
    char *const *words = work->words;
    translation to = {.line = {.lead = "the command for that is"}};
    char *const *rest = translate_command(&to, words);
    supply_archive(&to, rest);
    translate_arguments(&to, rest);
    to.line.is_broken |= !to.has_changed;
    work->advice = to.line;
}

static const pattern *find_unmatched(const selection *chosen, const char *word)
{
    for (const pattern *at = chosen->patterns; at < chosen->patterns + chosen->count; at++) {
        if (at->typed == word && !at->has_matched)
            return at;
    }
    return NULL;
}

/* Whether the unmatched patterns are all archives, as when the shell has expanded "*.zip". */
static bool are_archives(const session *work, const selection *chosen)
{
    const text_list operands = work->given->operands;
    const char *suffix = strrchr(operands.items[0], '.');
    for (size_t i = 1; i < operands.count; i++) {
        const char *word = operands.items[i];
        const char *dot = strrchr(word, '.');
        if (find_unmatched(chosen, word) == NULL || !is_kind(word, S_IFREG) ||
            !(has_archive_suffix(word) ||
              (dot != NULL && suffix != NULL && strcmp(dot, suffix) == 0)))
            return false;
    }
    return operands.count > 1;
}

static void offer_loop(session *work, const selection *chosen)
{
    const text_list operands = work->given->operands;
    hint line = {.lead = "it takes one archive, and patterns after that; for each archive in turn"};
    hint_add_unquoted(&line, "for a in");
    for (size_t i = 0; i < operands.count; i++)
        hint_add(&line, operands.items[i]);
    hint_add_unquoted(&line, "; do pleat");
    for (char *const *word = work->words; *word != NULL; word++) {
        if (*word == operands.items[0])
            hint_add_unquoted(&line, "\"$a\"");
        else if (find_unmatched(chosen, *word) == NULL)
            hint_add(&line, *word);
    }
    hint_add_unquoted(&line, "; done");
    work->advice = line;
}

static bool is_destination(const session *work, const char *word)
{
    const text_list operands = work->given->operands;
    const bool extracts =
        strcmp(work->words[0], "x") == 0 || strcmp(work->words[0], "extract") == 0;
    return extracts && !has_option(work->given, OPTION_DIRECTORY) &&
           word == operands.items[operands.count - 1] && *word != '\0' &&
           (word[strlen(word) - 1] == '/' || is_kind(word, S_IFDIR));
}

void offer_other_patterns(session *work, const selection *chosen)
{
    if (work->advice.lead != NULL)
        return;
    if (are_archives(work, chosen)) {
        offer_loop(work, chosen);
        return;
    }
    hint line = {.lead = "perhaps you meant"};
    bool has_changed = false;
    hint_add(&line, "pleat");
    for (char *const *word = work->words; *word != NULL; word++) {
        const pattern *unmatched = find_unmatched(chosen, *word);
        const char *nearest = unmatched != NULL ? unmatched->in_subfolder : NULL;
        const bool is_folder = unmatched != NULL && nearest == NULL && is_destination(work, *word);
        if (is_folder)
            hint_add(&line, "-C");
        hint_add(&line, nearest != NULL ? nearest : *word);
        has_changed |= is_folder || nearest != NULL;
    }
    line.is_broken |= !has_changed;
    work->advice = line;
}
