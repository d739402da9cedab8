/* Help that fits a screen of 80 by 24. */
#include "archiver/cli/command.h"

enum { WIDTH = 80, HELP_COLUMN = 28 };

void print_overview(FILE *to, const command *const *commands)
{
    fputs("Usage: pleat COMMAND [OPTIONS] ...;  pleat COMMAND --help;  pleat --version\n", to);
    for (const command *const *at = commands; *at != NULL; at++) {
        const char *alias = (*at)->alias;
        const int used = fprintf(to, "  %s%s%s", (*at)->name, alias != NULL ? ", " : "",
                                 alias != NULL ? alias : "");
        fprintf(to, "%*s%s\n", 16 - used, "", (*at)->summary);
    }
    fputs("Examples: pleat create a.zip docs.  Exit status: 0 done, 1 in part, 2 failed.\n", to);
}

static void print_explained(FILE *to, const option_spec *spec)
{
    int used = spec->letter != 0 ? fprintf(to, "  -%c, ", spec->letter) : fprintf(to, "      ");
    used += fprintf(to, "--%s %s", spec->name, spec->value_name != NULL ? spec->value_name : "");
    fprintf(to, "%*s%s\n", used < HELP_COLUMN ? HELP_COLUMN - used : 1, "", spec->help);
}

static int print_named(FILE *to, const option_id *options, int column)
{
    for (; *options != OPTION_NONE && *options != OPTION_HELP; options++) {
        const option_spec *spec = &option_specs[*options];
        char text[WIDTH];
        int length = spec->letter != 0
                         ? snprintf(text, sizeof text, " -%c|--%s", spec->letter, spec->name)
                         : snprintf(text, sizeof text, " --%s", spec->name);
        if (spec->value_name != NULL)
            length +=
                snprintf(text + length, sizeof text - (size_t)length, " %s", spec->value_name);
        if (column + 1 + length >= WIDTH)
            column = fprintf(to, "\n     ") - 1;
        column += fprintf(to, "%s%s", column > 5 ? " " : "", text);
    }
    return column;
}

void print_help(FILE *to, const command *chosen)
{
    fprintf(to, "Usage: pleat %s [OPTIONS] %s\n%s.\n", chosen->name, chosen->operands,
            chosen->summary);
    for (const option_id *at = chosen->main_options; *at != OPTION_NONE; at++)
        print_explained(to, &option_specs[*at]);
    print_named(to, common_options, print_named(to, chosen->other_options, fprintf(to, "Also:")));
    fprintf(to, "\n\nExamples:\n%s", chosen->examples);
}
