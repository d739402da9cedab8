#include "archiver/cli/hint.h"

#include "archiver/ui/text.h"

#include <ctype.h>

/* A longer one would be cut off, and then be wrong. */
enum { MAX_HINT = 4000 };

static void append(hint *line, const char *text, size_t length)
{
    failure ignored;
    line->is_broken |= !buffer_append_text(&line->text, text, length, &ignored);
}

void hint_add_unquoted(hint *line, const char *text)
{
    append(line, " ", line->text.size > 0 && *text != ';');
    append(line, text, strlen(text));
}

static bool is_plain(const char *word)
{
    for (const char *at = word; *at != '\0'; at++) {
        if ((uint8_t)*at < 0x80 && !isalnum((uint8_t)*at) && strchr("+,-./:=@_%", *at) == NULL)
            return false;
    }
    return *word != '\0';
}

/* What a terminal must not get is printed as an escape, which a shell reads back inside $'...'. */
void hint_add(hint *line, const char *word)
{
    const bool has_escapes = text_needs_escapes(word);
    if (!has_escapes && is_plain(word)) {
        hint_add_unquoted(line, word);
        return;
    }
    hint_add_unquoted(line, has_escapes ? "$'" : "'");
    for (const char *at = word; *at != '\0'; at++) {
        if (*at == '\'' && !has_escapes) {
            append(line, "'\\''", 4);
            continue;
        }
        append(line, "\\", has_escapes && (*at == '\'' || *at == '\\'));
        append(line, at, 1);
    }
    append(line, "'", 1);
}

void hint_offer(hint *line, report *log)
{
    if (!line->is_broken && line->text.size > 0 && line->text.size <= MAX_HINT)
        report_warning(log, "%s: %s", line->lead, (const char *)line->text.data);
    buffer_free(&line->text);
}
