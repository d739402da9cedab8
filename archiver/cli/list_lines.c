#include "archiver/cli/list_lines.h"

#include "archiver/cli/folders.h"
#include "archiver/fs/text_file.h"
#include "archiver/names/paths.h"
#include "formats/base/utf8.h"

static size_t without_closing_blanks(const char *line)
{
    size_t length = strlen(line);
    while (length > 0 && (line[length - 1] == ' ' || line[length - 1] == '\t'))
        length--;
    return length;
}

/* Without the blanks at both ends, and the quotes that Windows' "Copy as path" and spreadsheets
 * put around a name. */
static span bare_part(const char *line)
{
    line += strspn(line, " \t");
    const size_t length = without_closing_blanks(line);
    const bool is_quoted = length > 2 && line[0] == '"' && line[length - 1] == '"';
    return is_quoted ? (span){(const uint8_t *)line + 1, length - 2}
                     : (span){(const uint8_t *)line, length};
}

/* A copy in which each backslash is a slash, unless it comes before one of `escapable`. */
static char *with_slashes(session *work, const char *line, size_t length, const char *escapable,
                          failure *why)
{
    char *slashed = arena_text(&work->pool, line, length, why);
    for (char *at = slashed; at != NULL && (at = strchr(at, '\\')) != NULL; at++) {
        if (at[1] != '\0' && strchr(escapable, at[1]) != NULL)
            at++;
        else
            *at = '/';
    }
    return slashed;
}

/* What a backslash in a glob can make a plain character. */
#define ESCAPABLE "*?[]\\"

/* Whether a backslash in the line can only be a separator, so that the line is a Windows path. */
static bool has_separator(const char *line)
{
    for (const char *at = line; (at = strchr(at, '\\')) != NULL; at += 2) {
        if (at[1] == '\0' || strchr(ESCAPABLE, at[1]) == NULL)
            return true;
    }
    return false;
}

/* `data\*` is an escape for one name, or Windows' way to write all that is in a folder. The second
 * reading takes far more, so it counts only where an extension follows, as in `logs\*.txt`. */
static bool has_star_with_extension(const char *line)
{
    return strstr(line, "\\*.") != NULL;
}

static bool is_utf8(const char *line)
{
    return utf8_is_valid(line, strlen(line));
}

/* The line in UTF-8, if it is not that yet and --encoding says what it is. NULL is a failure. */
static const char *decoded(session *work, const char *list, const char *line, failure *why)
{
    const char *encoding = option_text(work->given, OPTION_ENCODING);
    if (encoding == NULL || is_utf8(line))
        return line;
    buffer text = {0};
    const char *copy = text_recode(encoding, "UTF-8", line, strlen(line), &text, why)
                           ? arena_text(&work->pool, (const char *)text.data, text.size, why)
                           : NULL;
    if (copy == NULL)
        failure_prefix(why, list);
    buffer_free(&text);
    return copy;
}

static void warn_of_encoding(session *work, const char *list, const char *line)
{
    report_warning(work->log,
                   "%s is not UTF-8, so '%s' may match nothing; name the list's encoding with "
                   "--encoding, such as CP1252",
                   list, line);
}

/* Drops a path's indent or quotes, if only that makes it name a file. A pattern keeps them, since
 * the disk cannot tell which entry is meant. NULL is a failure. */
static const char *unwrapped(session *work, const char *line, const char *folder, failure *why)
{
    const span bare = bare_part(line);
    if (!work->names_are_paths || (const char *)bare.data == line || folder_has(folder, line))
        return line;
    const char *path = with_slashes(work, (const char *)bare.data, bare.size, "", why);
    return path == NULL || folder_has(folder, path) ? path : line;
}

/* Editors leave blanks at the ends of lines, and Windows writes paths with backslashes. Both are
 * legal in a name, so a line that is the name of a file stays as it is. NULL is a failure. */
static const char *tidied(session *work, const char *line, const char *folder, failure *why)
{
    const size_t length = without_closing_blanks(line);
    if ((line[length] == '\0' && strchr(line, '\\') == NULL) || folder_has(folder, line))
        return line;
    const char *path = with_slashes(work, line, length, "", why);
    if (path != NULL && !has_option(work->given, OPTION_LITERAL) && !folder_has(folder, path))
        path = with_slashes(
            work, line, length,
            has_separator(line) || has_star_with_extension(line) ? "[]\\" : ESCAPABLE, why);
    return path;
}

bool read_listed_names(session *work, const char *list, const char *folder, failure *why)
{
    const bool has_nuls = has_option(work->given, OPTION_NULL);
    size_t next = work->names.count;
    if (!text_file_read_list(list, has_nuls, &work->names, &work->pool, why))
        return false;
    for (bool has_warned = false; next < work->names.count; next++) {
        const char *line = work->names.items[next];
        /* Decoding comes first: Shift-JIS has the backslash's byte inside characters. */
        if (!is_utf8(line) && !folder_has(folder, line))
            line = decoded(work, list, line, why);
        if (line != NULL && !has_nuls && (line = unwrapped(work, line, folder, why)) != NULL)
            line = tidied(work, line, folder, why);
        if (line == NULL)
            return false;
        if (!has_warned && !is_utf8(line) && !folder_has(folder, line)) {
            warn_of_encoding(work, list, line);
            has_warned = true;
        }
        work->names.items[next] = line;
    }
    return true;
}

/* Whether the glob, with its escapes removed, names a file in one of the named folders. */
static bool names_a_file(session *work, const char *glob, bool *exists, failure *why)
{
    char *name = arena_text(&work->pool, glob, strlen(glob), why);
    if (name == NULL)
        return false;
    char *end = name;
    for (const char *at = name_without_root(glob); *at != '\0'; at++) {
        at += *at == '\\';
        *end++ = *at;
    }
    *end = '\0';
    const char *base = folder_at_start(work->given);
    const text_list operands = work->given->operands;
    *exists = folder_has(base, name);
    for (size_t i = 0; !*exists && i < operands.count; i++) {
        const char *folder = path_in_folder(base, operands.items[i], &work->pool, why);
        if (folder == NULL)
            return false;
        *exists = folder_has(folder, name);
    }
    return true;
}

static bool add_slashed_reading(session *work, const char *list, const char *glob, failure *why)
{
    bool is_path = has_separator(glob);
    const bool is_ambiguous = !is_path && strstr(glob, "\\*") != NULL;
    bool is_name = false;
    if (is_ambiguous && !names_a_file(work, glob, &is_name, why))
        return false;
    is_path |= !is_name && has_star_with_extension(glob);
    if (is_ambiguous && !is_path && !is_name)
        report_warning(work->log,
                       "%s: '%s' leaves out only a name with a star in it; for what a folder "
                       "holds, write a slash",
                       list, glob);
    const char *slashed = is_path ? with_slashes(work, glob, strlen(glob), "", why) : NULL;
    return !is_path || (slashed != NULL && text_list_add(&work->excluded.globs, slashed, why));
}

static bool add_reading(session *work, const char *list, const char *line, span part, failure *why)
{
    const char *glob = arena_text(&work->pool, (const char *)part.data, part.size, why);
    return glob != NULL &&
           (part.size == strlen(line) || text_list_add(&work->excluded.globs, glob, why)) &&
           add_slashed_reading(work, list, glob, why);
}

static bool add_other_readings(session *work, const char *list, const char *line, failure *why)
{
    const span bare = bare_part(line);
    const span whole = {(const uint8_t *)line, without_closing_blanks(line)};
    return add_reading(work, list, line, whole, why) &&
           (bare.data == whole.data || add_reading(work, list, line, bare, why));
}

/* Whoever hands over a .gitignore expects such a line to bring files back. */
static void warn_of_negation(session *work, const char *list, size_t first)
{
    const text_list *globs = &work->excluded.globs;
    for (size_t i = first; i < globs->count; i++) {
        if (globs->items[i][0] == '!') {
            report_warning(work->log,
                           "%s: '%s' brings no file back, since ! is no exception in this list; "
                           "--gitignore obeys git's rules",
                           list, globs->items[i]);
            return;
        }
    }
}

/* An exclusion that misses says nothing, so each counts with and without blanks and quotes. */
bool read_listed_exclusions(session *work, const char *list, failure *why)
{
    text_list *globs = &work->excluded.globs;
    size_t next = globs->count;
    if (!text_file_read_list(list, false, globs, &work->pool, why))
        return false;
    warn_of_negation(work, list, next);
    bool has_warned = false;
    for (const size_t end = globs->count; next < end; next++) {
        const char *raw = globs->items[next];
        const char *line = decoded(work, list, raw, why);
        if (line == NULL || (line != raw && !text_list_add(globs, line, why)) ||
            !add_other_readings(work, list, line, why))
            return false;
        if (!has_warned && !is_utf8(line) && !folder_has(folder_at_start(work->given), line)) {
            warn_of_encoding(work, list, line);
            has_warned = true;
        }
    }
    return true;
}
