#include "archiver/cli/command.h"
#include "archiver/codecs/method/options.h"
#include "archiver/names/numbers.h"
#include "archiver/ui/text.h"

#include <inttypes.h>

enum { LEVELS_COLUMN = 9, READERS_COLUMN = 19, SUMMARY_COLUMN = 37, LINE_WIDTH = 80 };
#define ELLIPSIS "..."

static void print_options(const pleat_option *const *options)
{
    for (size_t i = 0; i < option_count(options); i++) {
        char range[OPTION_RANGE_MAX];
        option_describe_range(options[i], range);
        printf("  -o %s=", options[i]->name);
        print_safely(stdout, range);
        fputs(" (", stdout);
        if (options[i]->choices != NULL)
            print_safely(stdout, options[i]->choices[options[i]->default_value]);
        else
            printf("%" PRId64, options[i]->default_value);
        fputs("): ", stdout);
        print_safely(stdout, options[i]->help);
        putchar('\n');
    }
}

static void print_field(const char *label, const char *text)
{
    printf("  %-20s ", label);
    print_safely(stdout, text);
    putchar('\n');
}

static void print_title(const char *name, const char *kind, const char *summary,
                        plugin_origin origin)
{
    printf("%s, %s: ", name, kind);
    print_safely(stdout, summary);
    putchar('\n');
    print_field("From", origin.file != NULL ? origin.file : "built in");
    if (!origin.is_bundled)
        print_field("Not bundled", "each block is decoded and compared before it is kept");
}

static void print_recogniser(const pleat_recogniser *recogniser, const char *name,
                             plugin_origin origin)
{
    char text[80];
    if (recogniser == NULL)
        return;
    if (origin.is_bundled)
        snprintf(text, sizeof text, "in .pleat from -L %d up, unless --without %s",
                 recogniser->min_level, name);
    else
        snprintf(text, sizeof text, "after --with %s", name);
    print_field("Recognises files", text);
}

static short_text levels_of(const pleat_codec *codec)
{
    short_text levels = {"-"};
    if (!codec_can_encode(codec))
        levels = (short_text){"read only"};
    else if (codec->max_level > 0)
        snprintf(levels.text, sizeof levels.text, "%d-%d (%d)", codec->min_level, codec->max_level,
                 codec->default_level);
    return levels;
}

static const char *readers_of(const pleat_codec *codec)
{
    return codec->other_readers != NULL ? codec->other_readers : "no";
}

static void print_codec(const installed_codec *installed)
{
    const pleat_codec *codec = installed->codec;
    short_text id;
    snprintf(id.text, sizeof id.text, codec_uses_blocks(codec) ? "0x%04X" : "%u", codec->id);
    print_title(codec->name, "a method", codec->summary, installed->origin);
    print_recogniser(codec_recogniser(codec), codec->name, installed->origin);
    print_field("ID in a ZIP file", id.text);
    print_field("Levels", levels_of(codec).text);
    print_field("Other tools read it", readers_of(codec));
    if (codec_can_encode(codec) && codec != &store_codec)
        printf("  -o block=4K..%s (%s): the unit that one thread codes\n",
               spell_size(codec_max_block_size(codec)).text,
               spell_size(codec_block_size(codec, codec->default_level)).text);
    print_options(codec->options);
}

static void print_filter(const installed_filter *installed)
{
    print_title(installed->filter->name,
                installed->filter->encode != NULL ? "a filter" : "a filter that is only read",
                installed->filter->summary, installed->origin);
    print_recogniser(filter_recogniser(installed->filter), installed->filter->name,
                     installed->origin);
    print_options(installed->filter->options);
}

static void print_unwrapper(const installed_unwrapper *installed)
{
    const pleat_unwrapper *unwrapper = installed->calls;
    print_title(unwrapper->name, "an unwrapper", unwrapper->summary, installed->origin);
    print_recogniser(unwrapper->recogniser, unwrapper->name, installed->origin);
}

/* Prints a cell of the overview that starts in `column`, and returns the column after it. What
 * does not fit the line is cut, at the start of a character. */
static size_t print_cell(size_t column, const char *text, size_t next_column)
{
    const size_t room = column < LINE_WIDTH ? LINE_WIDTH - column : 0;
    size_t length = strlen(text);
    const bool is_cut = length > room;
    if (is_cut)
        length = room > strlen(ELLIPSIS) ? room - strlen(ELLIPSIS) : 0;
    while (length > 0 && ((uint8_t)text[length] & 0xC0) == 0x80)
        length--;
    print_escaped(stdout, text, length);
    fputs(is_cut ? ELLIPSIS : "", stdout);
    column += length + (is_cut ? strlen(ELLIPSIS) : 0);
    if (next_column == LINE_WIDTH)
        return column;
    do
        putchar(' ');
    while (++column < next_column);
    return column;
}

static void print_row(const char *name, const char *levels, const char *readers,
                      const char *summary)
{
    size_t column = print_cell(0, name, LEVELS_COLUMN);
    column = print_cell(print_cell(column, levels, READERS_COLUMN), readers, SUMMARY_COLUMN);
    print_cell(column, summary, LINE_WIDTH);
    putchar('\n');
}

/* Adds a name to a list that wraps. `column` is 0 before the first name. */
static void print_listed_name(const char *heading, const char *name, size_t *column)
{
    if (*column == 0)
        *column = (size_t)printf("%s", heading);
    else if (*column + 1 + strlen(name) > LINE_WIDTH)
        *column = (size_t)printf("\n%*s", (int)strlen(heading), "") - 1;
    *column += (size_t)printf(" %s", name);
}

static void print_read_only(const registry *codecs)
{
    size_t column = 0;
    for (const installed_codec *at = &codecs->first; at != NULL; at = at->next) {
        if (!codec_can_encode(at->codec))
            print_listed_name("Only read:", at->codec->name, &column);
    }
    for (const installed_filter *at = codecs->filters; at != NULL; at = at->next) {
        if (at->filter->encode == NULL)
            print_listed_name("Only read:", at->filter->name, &column);
    }
    if (column > 0)
        putchar('\n');
}

static void print_recognising(const registry *codecs)
{
    static const char heading[] = "For --with and --without:";
    size_t column = 0;
    for (const installed_codec *at = &codecs->first; at != NULL; at = at->next) {
        if (codec_recogniser(at->codec) != NULL)
            print_listed_name(heading, at->codec->name, &column);
    }
    for (const installed_filter *at = codecs->filters; at != NULL; at = at->next) {
        if (filter_recogniser(at->filter) != NULL)
            print_listed_name(heading, at->filter->name, &column);
    }
    for (const installed_unwrapper *at = codecs->unwrappers; at != NULL; at = at->next)
        print_listed_name(heading, at->calls->name, &column);
    if (column > 0)
        putchar('\n');
}

static void print_filters(const registry *codecs)
{
    size_t column = 0;
    for (const installed_filter *at = codecs->filters; at != NULL; at = at->next) {
        if (at->filter->encode != NULL)
            print_listed_name("Filters, as in -m x86+bwt:", at->filter->name, &column);
    }
    if (column > 0)
        putchar('\n');
}

static void print_overview_of(const registry *codecs)
{
    print_row("Method", "Levels", "Others read it", "Summary");
    for (const installed_codec *at = &codecs->first; at != NULL; at = at->next) {
        if (codec_can_encode(at->codec))
            print_row(at->codec->name, levels_of(at->codec).text, readers_of(at->codec),
                      at->codec->summary);
    }
    print_read_only(codecs);
    print_recognising(codecs);
    print_filters(codecs);
    puts("\n'pleat codecs NAME' shows one in full, with its options.");
    if (codecs->rejected != NULL)
        puts("\nNot loaded:");
    for (const rejected_plugin *at = codecs->rejected; at != NULL; at = at->next) {
        fputs("  ", stdout);
        print_safely(stdout, at->file);
        fputs(": ", stdout);
        print_safely(stdout, at->reason);
        putchar('\n');
    }
}

static void print_json_option(json_writer *json, const pleat_option *option)
{
    json_begin(json, NULL, JSON_OBJECT);
    json_string(json, "name", option->name);
    json_signed(json, "min", option->min);
    json_signed(json, "max", option->max);
    if (option->choices != NULL)
        json_string(json, "default", option->choices[option->default_value]);
    else
        json_signed(json, "default", option->default_value);
    json_begin(json, "choices", JSON_ARRAY);
    for (size_t i = 0; option->choices != NULL && option->choices[i] != NULL; i++)
        json_string(json, NULL, option->choices[i]);
    json_end(json);
    json_string(json, "help", option->help);
    json_end(json);
}

static void print_json_origin_and_options(json_writer *json, plugin_origin origin,
                                          const pleat_option *const *options)
{
    json_string(json, "file", origin.file);
    json_boolean(json, "bundled", origin.is_bundled);
    json_begin(json, "options", JSON_ARRAY);
    for (size_t i = 0; i < option_count(options); i++)
        print_json_option(json, options[i]);
    json_end(json);
}

static void print_json_codec(json_writer *json, const installed_codec *installed)
{
    const pleat_codec *codec = installed->codec;
    json_begin(json, NULL, JSON_OBJECT);
    json_string(json, "name", codec->name);
    json_number(json, "id", codec->id);
    json_boolean(json, "can_encode", codec_can_encode(codec));
    json_boolean(json, "recognises", codec_recogniser(codec) != NULL);
    json_signed(json, "min_level", codec->min_level);
    json_signed(json, "max_level", codec->max_level);
    json_signed(json, "default_level", codec->default_level);
    json_number(json, "block_size", codec_block_size(codec, codec->default_level));
    json_number(json, "max_block_size", codec_max_block_size(codec));
    json_string(json, "summary", codec->summary);
    json_string(json, "other_readers", codec->other_readers);
    print_json_origin_and_options(json, installed->origin, codec->options);
    json_end(json);
}

static void print_json_filter(json_writer *json, const installed_filter *installed)
{
    const pleat_filter *filter = installed->filter;
    json_begin(json, NULL, JSON_OBJECT);
    json_string(json, "name", filter->name);
    json_number(json, "id", filter->id);
    json_boolean(json, "can_encode", filter->encode != NULL);
    json_boolean(json, "recognises", filter_recogniser(filter) != NULL);
    json_string(json, "summary", filter->summary);
    print_json_origin_and_options(json, installed->origin, filter->options);
    json_end(json);
}

static void print_json_unwrapper(json_writer *json, const installed_unwrapper *installed)
{
    json_begin(json, NULL, JSON_OBJECT);
    json_string(json, "name", installed->calls->name);
    json_number(json, "id", installed->calls->id);
    json_string(json, "summary", installed->calls->summary);
    json_string(json, "file", installed->origin.file);
    json_boolean(json, "bundled", installed->origin.is_bundled);
    json_end(json);
}

/* `wanted` is a name, a chain of names such as "x86+bwt", or NULL for every name. */
static bool is_wanted(const char *wanted, const char *name)
{
    while (wanted != NULL) {
        const char *end = strchrnul(wanted, CHAIN_SEPARATOR);
        if (strlen(name) == (size_t)(end - wanted) && strncmp(wanted, name, strlen(name)) == 0)
            return true;
        if (*end == '\0')
            return false;
        wanted = end + 1;
    }
    return true;
}

static void print_in_full(const registry *codecs, const char *wanted)
{
    for (const installed_filter *at = codecs->filters; at != NULL; at = at->next) {
        if (is_wanted(wanted, at->filter->name))
            print_filter(at);
    }
    for (const installed_codec *at = &codecs->first; at != NULL; at = at->next) {
        if (is_wanted(wanted, at->codec->name))
            print_codec(at);
    }
    for (const installed_unwrapper *at = codecs->unwrappers; at != NULL; at = at->next) {
        if (is_wanted(wanted, at->calls->name))
            print_unwrapper(at);
    }
}

static void print_as_json(json_writer *json, const registry *codecs, const char *wanted)
{
    json_begin(json, "codecs", JSON_ARRAY);
    for (const installed_codec *at = &codecs->first; at != NULL; at = at->next) {
        if (is_wanted(wanted, at->codec->name))
            print_json_codec(json, at);
    }
    json_end(json);
    json_begin(json, "filters", JSON_ARRAY);
    for (const installed_filter *at = codecs->filters; at != NULL; at = at->next) {
        if (is_wanted(wanted, at->filter->name))
            print_json_filter(json, at);
    }
    json_end(json);
    json_begin(json, "unwrappers", JSON_ARRAY);
    for (const installed_unwrapper *at = codecs->unwrappers; at != NULL; at = at->next) {
        if (is_wanted(wanted, at->calls->name))
            print_json_unwrapper(json, at);
    }
    json_end(json);
    json_begin(json, "failed", JSON_ARRAY);
    for (const rejected_plugin *at = codecs->rejected; at != NULL; at = at->next) {
        json_begin(json, NULL, JSON_OBJECT);
        json_string(json, "file", at->file);
        json_string(json, "reason", at->reason);
        json_end(json);
    }
    json_end(json);
}

static exit_status run(session *work)
{
    const text_list operands = work->given->operands;
    const char *wanted = operands.count > 0 ? operands.items[0] : NULL;
    failure why;
    if (!registry_load_all(&work->codecs, &why) ||
        (wanted != NULL && registry_find_filter(&work->codecs, wanted, &why) == NULL &&
         registry_find_unwrapper(&work->codecs, wanted, &why) == NULL &&
         registry_find_name(&work->codecs, wanted, &why) == NULL))
        return terminal_fatal(&work->terminal, &why);
    const bool as_json = has_option(work->given, OPTION_JSON);
    work->has_shown_rejections = as_json || wanted == NULL;
    if (as_json)
        print_as_json(&work->json, &work->codecs, wanted);
    else if (wanted != NULL)
        print_in_full(&work->codecs, wanted);
    else
        print_overview_of(&work->codecs);
    return EXIT_ALL_DONE;
}

const command codecs_command = {
    .name = "codecs",
    .operands = "[NAME]",
    .max_operands = 1,
    .summary = "Show the installed plugins, or one in full",
    .examples = "  pleat codecs\n"
                "  pleat codecs bwt\n"
                "  pleat codecs --plugin-dir my-codec --json\n",
    .main_options = {OPTION_JSON},
    .empty_json = {{"codecs", JSON_EMPTY_ARRAY},
                   {"filters", JSON_EMPTY_ARRAY},
                   {"unwrappers", JSON_EMPTY_ARRAY},
                   {"failed", JSON_EMPTY_ARRAY}},
    .run = run,
};
