#include "archiver/fs/git/config_syntax.h"

#include "archiver/names/paths.h"

#define BLANKS " \t\r"
#define KEY_CHARACTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-"

static bool fail_syntax(failure *why)
{
    return fail(why, FAILURE_DAMAGED, "bad syntax");
}

static bool is_at_line_end(const config_parser *parser)
{
    return *parser->rest == '\n' || *parser->rest == '\0';
}

static bool take(config_parser *parser, const char *expected)
{
    const bool is_there = strncmp(parser->rest, expected, strlen(expected)) == 0;
    parser->rest += is_there ? strlen(expected) : 0;
    return is_there;
}

static void skip_blanks_and_comment(config_parser *parser)
{
    parser->rest += strspn(parser->rest, BLANKS);
    if (*parser->rest == '#' || *parser->rest == ';')
        parser->rest += strcspn(parser->rest, "\n");
}

/* Adds a run of these characters to the name, in lower case, and skips the blanks after it. */
static bool read_word(config_parser *parser, const char *characters, failure *why)
{
    const size_t length = strspn(parser->rest, characters);
    if (length == 0)
        return fail_syntax(why);
    if (!buffer_append_text(&parser->name, parser->rest, length, why))
        return false;
    path_fold_case((char *)parser->name.data + parser->name.size - length);
    parser->rest += length + strspn(parser->rest + length, BLANKS);
    return true;
}

static bool read_subsection(config_parser *parser, failure *why)
{
    while (!take(parser, "\"")) {
        take(parser, "\\");
        if (is_at_line_end(parser))
            return fail_syntax(why);
        if (!buffer_append_text(&parser->name, parser->rest++, 1, why))
            return false;
    }
    return buffer_append_text(&parser->name, ".", 1, why);
}

static bool read_section(config_parser *parser, failure *why)
{
    parser->name.size = 0;
    const bool ok = read_word(parser, KEY_CHARACTERS ".", why) &&
                    buffer_append_text(&parser->name, ".", 1, why) &&
                    (!take(parser, "\"") || read_subsection(parser, why)) &&
                    (take(parser, "]") || fail_syntax(why));
    parser->section_length = parser->name.size;
    return ok;
}

/* Reads what follows a backslash. At the end of a line, that joins the next line to it. */
static bool read_escape(config_parser *parser, failure *why)
{
    static const char escapes[] = "ntb\\\"";
    static const char meanings[] = "\n\t\b\\\"";
    if (take(parser, "\n") || take(parser, "\r\n") || *parser->rest == '\0')
        return true;
    const char *found = strchr(escapes, *parser->rest++);
    return found != NULL ? buffer_append_text(&parser->value, meanings + (found - escapes), 1, why)
                         : fail_syntax(why);
}

/* Blanks outside quotes count only between other characters. */
static bool read_value(config_parser *parser, failure *why)
{
    bool is_quoted = false;
    bool ok = true;
    while (ok && !is_at_line_end(parser)) {
        const char *blanks = parser->rest;
        if (!is_quoted)
            skip_blanks_and_comment(parser);
        if (is_at_line_end(parser))
            break;
        if (parser->rest > blanks)
            ok = parser->value.size == 0 ||
                 buffer_append_text(&parser->value, blanks, (size_t)(parser->rest - blanks), why);
        else if (take(parser, "\""))
            is_quoted = !is_quoted;
        else if (take(parser, "\\"))
            ok = read_escape(parser, why);
        else
            ok = buffer_append_text(&parser->value, parser->rest++, 1, why);
    }
    return ok && (!is_quoted || fail_syntax(why));
}

static bool read_variable(config_parser *parser, failure *why)
{
    parser->name.size = parser->section_length;
    parser->value.size = 0;
    if (!read_word(parser, KEY_CHARACTERS, why))
        return false;
    if (is_at_line_end(parser))
        return buffer_append_text(&parser->value, "true", strlen("true"), why);
    return (take(parser, "=") || fail_syntax(why)) &&
           buffer_append_text(&parser->value, "", 0, why) && read_value(parser, why);
}

bool config_parser_next(config_parser *parser, bool *is_at_end, failure *why)
{
    for (;;) {
        skip_blanks_and_comment(parser);
        *is_at_end = *parser->rest == '\0';
        if (take(parser, "\n"))
            continue;
        if (!take(parser, "["))
            return *is_at_end || read_variable(parser, why);
        if (!read_section(parser, why))
            return false;
    }
}

void config_parser_free(config_parser *parser)
{
    buffer_free(&parser->name);
    buffer_free(&parser->value);
}
