#include "archiver/ui/name_lines.h"

#include "archiver/ui/text.h"

#include <unistd.h>

name_lines name_lines_start(char terminator)
{
    return (name_lines){.on_terminal = isatty(STDOUT_FILENO), .terminator = terminator};
}

void print_bare_name(name_lines *lines, const entry *named)
{
    /* strcspn() stops at a NUL too. A carriage return ends a line for --files-from. */
    const bool would_break =
        strcspn(named->name, lines->terminator == '\n' ? "\n\r" : "") < named->name_length;
    if (lines->on_terminal || would_break)
        print_escaped(stdout, named->name, named->name_length);
    else
        fwrite(named->name, 1, named->name_length, stdout);
    lines->escaped_count += would_break && !lines->on_terminal;
    if (named->type == ENTRY_DIRECTORY)
        putchar('/');
    putchar(lines->terminator);
}

/* b2sum marks a line whose name has escapes with a leading backslash. */
void print_digest_line(const name_lines *lines, const entry *described)
{
    if (described->digest == NULL || described->type != ENTRY_FILE)
        return;
    const bool has_escapes = strpbrk(described->name, "\\\n\r") != NULL;
    flockfile(stdout);
    fputs(has_escapes ? "\\" : "", stdout);
    print_hex(stdout, described->digest, DIGEST_SIZE);
    fputs("  ", stdout);
    for (const char *at = described->name; *at != '\0';) {
        const size_t plain = strcspn(at, "\\\n\r");
        if (lines->on_terminal)
            print_escaped(stdout, at, plain);
        else
            fwrite(at, 1, plain, stdout);
        at += plain;
        if (*at != '\0')
            fputs(*at == '\\' ? "\\\\" : *at == '\n' ? "\\n" : "\\r", stdout);
        at += *at != '\0';
    }
    putchar('\n');
    funlockfile(stdout);
}
