#include "archiver/ui/text.h"

#include "formats/base/utf8.h"

#include <inttypes.h>
#include <string.h>
#include <sys/ioctl.h>
#include <time.h>

typedef enum dialect { FOR_TERMINAL, FOR_JSON } dialect;

static bool is_unsafe(uint32_t character)
{
    return character < 0x20 || (character >= 0x7F && character <= 0x9F) ||
           (character >= 0x2028 && character <= 0x202E) ||
           (character >= 0x2066 && character <= 0x2069);
}

static void print_escape(FILE *to, uint32_t character, bool is_valid, dialect style)
{
    const char *const plain = "\n\r\t\"\\";
    const char *known =
        is_valid && character != 0 && character < 0x80 ? strchr(plain, (int)character) : NULL;
    if (known != NULL)
        fprintf(to, "\\%c", "nrt\"\\"[known - plain]);
    else if (style == FOR_TERMINAL && (!is_valid || character < 0x80))
        fprintf(to, "\\x%02" PRIx32, character);
    else
        fprintf(to, "\\u%04" PRIx32, is_valid ? character : 0xFFFD);
}

/* Whether all eight bytes are printable ASCII. */
static bool is_plain_word(uint64_t word)
{
    const uint64_t ones = UINT64_MAX / 0xFF;
    return (((word - ' ' * ones) | (word + ones) | word) & 0x80 * ones) == 0;
}

static void print_in(dialect style, FILE *to, const char *text, size_t length)
{
    size_t printed = 0;
    size_t at = 0;
    while (style == FOR_TERMINAL && length - at >= sizeof(uint64_t) &&
           is_plain_word(get64((const uint8_t *)text + at)))
        at += sizeof(uint64_t);
    while (at < length) {
        uint32_t character = (uint8_t)text[at];
        const size_t size = character < 0x80 ? 1 : utf8_decode(text + at, length - at, &character);
        if (size > 0 && !is_unsafe(character) &&
            (style == FOR_TERMINAL || (character != '"' && character != '\\'))) {
            at += size;
            continue;
        }
        fwrite(text + printed, 1, at - printed, to);
        print_escape(to, character, size > 0, style);
        printed = at += size > 0 ? size : 1;
    }
    fwrite(text + printed, 1, length - printed, to);
}

void print_escaped(FILE *to, const char *text, size_t length)
{
    print_in(FOR_TERMINAL, to, text, length);
}

bool text_needs_escapes(const char *text)
{
    const size_t length = strlen(text);
    uint32_t character;
    for (size_t at = 0, size; at < length; at += size) {
        size = utf8_decode(text + at, length - at, &character);
        if (size == 0 || is_unsafe(character))
            return true;
    }
    return false;
}

void print_safely(FILE *to, const char *text)
{
    print_escaped(to, text, strlen(text));
}

void print_lines(FILE *to, const char *label, span text)
{
    const char *const end = (const char *)text.data + text.size;
    const int indent = (int)strlen(label);
    for (const char *line = (const char *)text.data; line < end; label = "") {
        const char *newline = memchr(line, '\n', (size_t)(end - line));
        const size_t length = (size_t)((newline != NULL ? newline : end) - line);
        const bool has_return = newline != NULL && length > 0 && newline[-1] == '\r';
        fprintf(to, "%-*s", indent, label);
        print_escaped(to, line, length - has_return);
        fputc('\n', to);
        line += length + (newline != NULL);
    }
}

void print_escaped_for_json(FILE *to, const char *text, size_t length)
{
    print_in(FOR_JSON, to, text, length);
}

void print_hex(FILE *to, const uint8_t *bytes, size_t size)
{
    static const char digits[] = "0123456789abcdef";
    for (size_t i = 0; i < size; i++) {
        putc_unlocked(digits[bytes[i] >> 4], to);
        putc_unlocked(digits[bytes[i] & 15], to);
    }
}

short_text format_local_time(int64_t time, bool has_seconds)
{
    struct tm local;
    short_text shown;
    if (localtime_r(&(time_t){(time_t)time}, &local) == NULL ||
        strftime(shown.text, sizeof shown.text,
                 has_seconds ? "%Y-%m-%d %H:%M:%S" : "%Y-%m-%d %H:%M", &local) == 0)
        return (short_text){"?"};
    return shown;
}

unsigned terminal_columns(int fd)
{
    struct winsize size;
    return ioctl(fd, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
}
