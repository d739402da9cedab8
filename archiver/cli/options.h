/* Every option of every command, and the values that a command line gives them. */
#ifndef PLEAT_ARCHIVER_OPTIONS_H
#define PLEAT_ARCHIVER_OPTIONS_H

#include "archiver/names/text_list.h"

typedef enum option_id {
    OPTION_NONE,
    OPTION_AGAINST,
    OPTION_ALLOW_EMPTY,
    OPTION_ALL_VERSIONS,
    OPTION_AT,
    OPTION_CACHE,
    OPTION_CHECKSUM,
    OPTION_CODEC_OPTION,
    OPTION_DATE,
    OPTION_DECRYPT,
    OPTION_DEREFERENCE,
    OPTION_DIGESTS,
    OPTION_DIRECTORY,
    OPTION_DRY_RUN,
    OPTION_ENCODING,
    OPTION_ENCRYPT,
    OPTION_EXCLUDE,
    OPTION_EXCLUDE_CACHES,
    OPTION_EXCLUDE_FROM,
    OPTION_FILES_FROM,
    OPTION_FOLDERS,
    OPTION_FORCE,
    OPTION_FOREGROUND,
    OPTION_FORGET,
    OPTION_FORMAT,
    OPTION_GITIGNORE,
    OPTION_HELP,
    OPTION_IDENTITY,
    OPTION_JSON,
    OPTION_JUNK_PATHS,
    OPTION_KEEP,
    OPTION_KEEP_DAILY,
    OPTION_KEEP_METADATA,
    OPTION_KEEP_MONTHLY,
    OPTION_KEEP_SETUID,
    OPTION_KEEP_WEEKLY,
    OPTION_KEEP_YEARLY,
    OPTION_LABEL,
    OPTION_LEVEL,
    OPTION_LITERAL,
    OPTION_MAX_ENTRIES,
    OPTION_MAX_SIZE,
    OPTION_MEMORY,
    OPTION_METADATA,
    OPTION_METHOD,
    OPTION_METHOD_FOR,
    OPTION_NAMES,
    OPTION_NEW_PASSWORD,
    OPTION_NEW_PASSWORD_FILE,
    OPTION_NO_MAC_METADATA,
    OPTION_NO_RECURSE,
    OPTION_NO_SAME_OWNER,
    OPTION_NO_SAME_PERMISSIONS,
    OPTION_NULL,
    OPTION_ONE_FILE_SYSTEM,
    OPTION_ONE_TOP_LEVEL,
    OPTION_OVERWRITE,
    OPTION_PASSWORD_FILE,
    OPTION_PLUGIN_DIR,
    OPTION_PREFIX,
    OPTION_QUIET,
    OPTION_RANGE,
    OPTION_RECIPIENT,
    OPTION_RECOVERY,
    OPTION_REPRODUCIBLE,
    OPTION_RUN,
    OPTION_SALVAGE,
    OPTION_SIGN,
    OPTION_SIGNED_BY,
    OPTION_SIGN_PASSWORD_FILE,
    OPTION_SKIP_EXISTING,
    OPTION_SPARSE,
    OPTION_STDIN,
    OPTION_STRIP_COMPONENTS,
    OPTION_SYNC,
    OPTION_THREADS,
    OPTION_TIME_LIMIT,
    OPTION_UPDATE,
    OPTION_VERBOSE,
    OPTION_VERIFY,
    OPTION_VOLUME_SIZE,
    OPTION_WITH,
    OPTION_WITHOUT,
    OPTION_COUNT
} option_id;

typedef enum value_kind { VALUE_NONE, VALUE_TEXT, VALUE_COUNT, VALUE_SIZE } value_kind;

typedef struct option_spec {
    const char *name;
    char letter;
    value_kind kind;
    const char *value_name;
    const char *help;
} option_spec;

extern const option_spec option_specs[OPTION_COUNT];

/* An option with its value, or an operand, which has the ID OPTION_NONE. */
typedef struct argument {
    option_id id;
    const char *text;
} argument;

typedef struct arguments {
    text_list values[OPTION_COUNT]; /* each time that the option was given; "" for a flag */
    uint64_t numbers[OPTION_COUNT]; /* the last value of a count or a size */
    text_list operands;
    ARRAY(argument) sequence; /* every option and operand, in the order of the command line */
    /* With --run: the words after "--", which are then no operands. They end with NULL. */
    char *const *program;
} arguments;

static inline bool has_option(const arguments *given, option_id id)
{
    return given->values[id].count > 0;
}

/* The last value, or NULL. */
static inline const char *option_text(const arguments *given, option_id id)
{
    return has_option(given, id) ? given->values[id].items[given->values[id].count - 1] : NULL;
}

static inline uint64_t option_number(const arguments *given, option_id id, uint64_t otherwise)
{
    return has_option(given, id) ? given->numbers[id] : otherwise;
}

/* OPTION_NONE if no option has that letter. */
option_id option_of_letter(char letter);
/* Whether the word ends in an option whose value is the next word, as "-qx" and "--exclude" do. */
bool option_awaits_value(const char *word);

/* How many options name standard input as their file. */
size_t count_options_on_stdin(const arguments *given);

#endif
