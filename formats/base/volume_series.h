/* The names of a split file's parts: "x.001", "x.002" as 7-Zip gives them; "x.z01", "x.z02" as ZIP
 * does; and "x00", "x01" or "xaa", "xab" as split(1) does. Whether files of such names belong
 * together, only their content can tell. */
#ifndef PLEAT_FORMATS_BASE_VOLUME_SERIES_H
#define PLEAT_FORMATS_BASE_VOLUME_SERIES_H

#include <limits.h>
#include <stdbool.h>
#include <stddef.h>

typedef struct volume_series {
    char stem[PATH_MAX];  /* all that precedes the counter */
    const char *alphabet; /* the counter's digits, or its letters */
    size_t width;
    bool widens; /* split(1) goes from x89 to x9000, and from xyz to xzaaa */
    size_t first;
    size_t longest_gap; /* so many parts in a row may be missing before the series counts as over */
} volume_series;

/* "x.001" and so on, for "x" or for "x.001". */
volume_series volume_series_numbered(const char *path);
/* "x.z01" and so on, for "x.zip" or any of those. It follows the spelling of the files at hand. */
volume_series volume_series_spanned(const char *path);
/* Whether the name ends in a counter, and the files beside it lead up to its number. They do not
 * for "backup.2024". The parts of a ZIP or RAR archive, which has its own rules, are not meant. */
bool volume_series_of(const char *path, volume_series *series, size_t *number);
/* Given "x.z01", the archive is "x.zip", its last part; "x.zx01" gives "x.zipx". False for any
 * other name. */
bool volume_series_name_last(const char *path, char last[PATH_MAX]);

void volume_series_name(const volume_series *series, size_t number, char name[PATH_MAX]);
/* Raises `number` to that of the next part that exists. False if there is none within reach. */
bool volume_series_find(const volume_series *series, size_t *number);
/* What the file was called before it was split, as far as the stem shows that. */
void volume_series_name_whole(const volume_series *series, char whole[PATH_MAX]);

#endif
