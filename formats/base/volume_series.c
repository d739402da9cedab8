#include "formats/base/volume_series.h"

#include "formats/base/buffer.h"

#include <ctype.h>
#include <stdio.h>
#include <strings.h>
#include <unistd.h>

static const char decimal[] = "0123456789";
static const char lower_case[] = "abcdefghijklmnopqrstuvwxyz";

enum { SHORT_WIDTH = 2, NUMBERED_WIDTH = 3, MAX_WIDTH = 9 };
/* Parity can restore a long run of lost parts, and those are numbered. Other names are more likely
 * to fit a series by chance. */
enum { SHORT_GAP = 7, NUMBERED_GAP = 100 };

static volume_series series_of_stem(const char *path, size_t length, const char *added,
                                    const char *alphabet, size_t width)
{
    volume_series series = {.alphabet = alphabet, .width = width, .longest_gap = SHORT_GAP};
    snprintf(series.stem, sizeof series.stem, "%.*s%s", (int)length, path, added);
    return series;
}

void volume_series_name(const volume_series *series, size_t number, char name[PATH_MAX])
{
    const size_t base = strlen(series->alphabet);
    size_t marks = 0;
    for (size_t room = (base - 1) * base; series->widens && number >= room; room *= base, marks++)
        number -= room;
    char counter[64] = "";
    char *const end = counter + sizeof counter - 1;
    char *at = end;
    for (; number > 0 || (size_t)(end - at) < series->width + marks; number /= base)
        *--at = series->alphabet[number % base];
    while (marks-- > 0)
        *--at = series->alphabet[base - 1];
    if (snprintf(name, PATH_MAX, "%s%s", series->stem, at) >= PATH_MAX)
        *name = '\0';
}

static bool has_part(const volume_series *series, size_t number)
{
    char name[PATH_MAX];
    volume_series_name(series, number, name);
    return access(name, F_OK) == 0;
}

bool volume_series_find(const volume_series *series, size_t *number)
{
    for (size_t gap = 0; gap <= series->longest_gap; gap++) {
        if (has_part(series, *number + gap)) {
            *number += gap;
            return true;
        }
    }
    return false;
}

void volume_series_name_whole(const volume_series *series, char whole[PATH_MAX])
{
    size_t length = strlen(series->stem);
    length -= length > 1 && strchr("._-", series->stem[length - 1]) != NULL;
    snprintf(whole, PATH_MAX, "%.*s", (int)length, series->stem);
}

/* The last dot of the file's own name, or else the path's end. */
static const char *suffix_of(const char *path)
{
    const char *dot = strrchr(path, '.');
    return dot != NULL && strchr(dot, '/') == NULL ? dot : path + strlen(path);
}

volume_series volume_series_numbered(const char *path)
{
    const char *dot = suffix_of(path);
    const size_t length = strcmp(dot, ".001") == 0 ? (size_t)(dot - path) : strlen(path);
    volume_series series = series_of_stem(path, length, ".", decimal, NUMBERED_WIDTH);
    series.first = 1;
    series.longest_gap = NUMBERED_GAP;
    return series;
}

static bool is_number(const char *text)
{
    return strlen(text) >= SHORT_WIDTH && text[strspn(text, decimal)] == '\0';
}

bool volume_series_name_last(const char *path, char last[PATH_MAX])
{
    const char *dot = suffix_of(path);
    const bool is_zipx = strncasecmp(dot, ".zx", 3) == 0;
    return strncasecmp(dot, ".z", 2) == 0 && is_number(dot + 2 + is_zipx) &&
           snprintf(last, PATH_MAX, "%.*s%s%.*s", (int)(dot - path), path,
                    dot[1] == 'z' ? ".zip" : ".ZIP", is_zipx, dot + 2) < PATH_MAX;
}

volume_series volume_series_spanned(const char *path)
{
    static const char *const letters[] = {".z", ".Z", ".zx", ".ZX"};
    const char *dot = suffix_of(path);
    const bool is_zipx = strcasecmp(dot, ".zipx") == 0 || strncasecmp(dot, ".zx", 3) == 0;
    const size_t usual = (is_zipx ? 2U : 0U) + (strncmp(dot, ".Z", 2) == 0);
    /* The parts of "x.zipx" may also be named as those of "x.zip". The usual spelling comes first,
     * and again last, for when there is no part at all. */
    const size_t spellings = is_zipx ? 4 : 2;
    for (size_t i = 0;; i++) {
        volume_series series = series_of_stem(path, (size_t)(dot - path),
                                              letters[usual ^ i % spellings], decimal, SHORT_WIDTH);
        size_t number = series.first = 1;
        if (i == spellings || volume_series_find(&series, &number))
            return series;
    }
}

/* Walks the parts at hand until it meets the one that has this name. */
static bool find_number(const volume_series *series, const char *path, size_t *number)
{
    char name[PATH_MAX];
    for (*number = series->first; volume_series_find(series, number); ++*number) {
        volume_series_name(series, *number, name);
        if (strcmp(name, path) == 0)
            return true;
    }
    return false;
}

/* Whether the path is a part of the series whose counter has this width, and begins at `start`. */
static bool try_counter(const char *path, size_t start, const char *alphabet, size_t width,
                        volume_series *series, size_t *number)
{
    *series = series_of_stem(path, start, "", alphabet, width);
    const bool is_decimal = alphabet == decimal;
    const bool has_zero = has_part(series, 0);
    series->first = is_decimal && !has_zero;
    /* Any name ends in letters, and many in digits. Only a suffix of digits is telling by itself.
     */
    const bool is_telling = is_decimal && start > 0 && path[start - 1] == '.';
    if (!is_telling &&
        !((has_zero || is_decimal) && has_part(series, 1) && (has_zero || has_part(series, 2))))
        return false;
    if (is_telling && width >= NUMBERED_WIDTH)
        series->longest_gap = NUMBERED_GAP;
    const size_t base = strlen(alphabet);
    series->widens = has_zero && width == SHORT_WIDTH;
    if (series->widens)
        series->widens = has_part(series, (base - 1) * base);
    return find_number(series, path, number);
}

bool volume_series_of(const char *path, volume_series *series, size_t *number)
{
    const char *dot = suffix_of(path);
    const size_t length = strlen(path);
    char last[PATH_MAX];
    const bool is_rar_volume = *dot != '\0' && isalpha((unsigned char)dot[1]) && is_number(dot + 2);
    if (length == 0 || is_rar_volume || volume_series_name_last(path, last))
        return false;
    const char *alphabet = isdigit((unsigned char)path[length - 1]) ? decimal : lower_case;
    size_t longest = 0;
    while (longest < min_size(length, MAX_WIDTH) &&
           strchr(alphabet, path[length - 1 - longest]) != NULL)
        longest++;
    /* The stem may end in such characters too, as that of "x.mp400" does. And a counter can be
     * longer than its width: it has widened, or has gone from 999 to 1000. */
    for (size_t size = longest; size >= SHORT_WIDTH; size--) {
        const size_t start = length - size;
        const bool is_padded = path[start] == *alphabet;
        for (size_t width = size; width >= (is_padded ? size : SHORT_WIDTH); width--) {
            if (try_counter(path, start, alphabet, width, series, number))
                return true;
        }
    }
    return false;
}
