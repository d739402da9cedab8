#include "formats/rar/volume_names.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

/* The most by which a name grows: a digit, and a suffix. */
enum { GROWTH = sizeof "1.rar" };

typedef struct volume_name {
    char text[PATH_MAX];
    char *leaf;
    char *suffix; /* at the last dot, or at the end */
    bool is_capital;
} volume_name;

static void split_name(volume_name *name, const char *path)
{
    snprintf(name->text, sizeof name->text - GROWTH, "%s", path);
    char *slash = strrchr(name->text, '/');
    name->leaf = slash != NULL ? slash + 1 : name->text;
    char *dot = strrchr(name->leaf, '.');
    name->suffix = dot != NULL ? dot : strchr(name->leaf, '\0');
    name->is_capital = dot != NULL && isupper((unsigned char)dot[1]);
}

static bool is_digit(char c)
{
    return c >= '0' && c <= '9';
}

static bool has_counting_suffix(const volume_name *name)
{
    const char *suffix = name->suffix;
    return strlen(suffix) == 4 && isalpha((unsigned char)suffix[1]) && is_digit(suffix[2]) &&
           is_digit(suffix[3]);
}

static void set_suffix(volume_name *name, const char *small)
{
    char *to = name->suffix;
    for (; *small != '\0'; small++)
        *to++ = (char)(name->is_capital ? toupper((unsigned char)*small) : *small);
    *to = '\0';
}

static char *start_of_number(const volume_name *name, char *end)
{
    while (end > name->leaf && is_digit(end[-1]))
        end--;
    return end;
}

/* The end of the volume's number, which in "x.part2of9.rar" is not the last. NULL if none. */
static char *end_of_number(const volume_name *name)
{
    char *end = name->suffix;
    while (end > name->leaf && !is_digit(end[-1]))
        end--;
    char *start = start_of_number(name, end);
    if (start - name->leaf > 2 && memcmp(start - 2, "of", 2) == 0 && is_digit(start[-3]))
        return start - 2;
    return end > name->leaf ? end : NULL;
}

/* Returns whether the digits have wrapped round to zeros. */
static bool count_up(const char *start, char *end)
{
    for (; end > start; *--end = '0') {
        if (end[-1] != '9') {
            end[-1]++;
            return false;
        }
    }
    return true;
}

static void advance(volume_name *name, bool as_part)
{
    char *end = as_part ? end_of_number(name) : NULL;
    if (end != NULL) {
        set_suffix(name, ".rar");
        char *start = start_of_number(name, end);
        if (count_up(start, end)) {
            memmove(start + 1, start, strlen(start) + 1);
            *start = '1';
        }
    } else if (!has_counting_suffix(name)) {
        set_suffix(name, ".r00");
    } else if (count_up(name->suffix + 2, name->suffix + 4)) {
        name->suffix[1]++;
    }
}

void rar_name_next_volume(const char *path, bool has_part_names, char next[PATH_MAX])
{
    volume_name expected, other;
    split_name(&expected, path);
    advance(&expected, has_part_names && !has_counting_suffix(&expected));
    split_name(&other, path);
    advance(&other, !has_part_names && !has_counting_suffix(&other) &&
                        strcasestr(other.leaf, ".part") != NULL);
    const bool is_renamed = access(expected.text, F_OK) != 0 && access(other.text, F_OK) == 0;
    memcpy(next, is_renamed ? other.text : expected.text, PATH_MAX);
}

/* Returns whether the number was greater. */
static bool set_number_to_one(volume_name *name)
{
    char *end = end_of_number(name);
    if (end == NULL)
        return false;
    char *start = start_of_number(name, end);
    const size_t zeros = strspn(start, "0");
    const bool was_greater = start + zeros + 1 < end || (start + zeros < end && end[-1] != '1');
    memset(start, '0', (size_t)(end - start));
    end[-1] = '1';
    return was_greater;
}

bool rar_name_first_volume(const char *path, bool has_part_names, char first[PATH_MAX])
{
    static const char *const suffixes[] = {".rar", ".exe", ".sfx", ".rar"};
    volume_name name;
    split_name(&name, path);
    if (!has_counting_suffix(&name) && !(has_part_names && set_number_to_one(&name)))
        return false;
    for (size_t i = 0; i < sizeof suffixes / sizeof *suffixes; i++) {
        set_suffix(&name, suffixes[i]);
        if (access(name.text, F_OK) == 0)
            break;
    }
    memcpy(first, name.text, PATH_MAX);
    return true;
}
