#include "archiver/mount/version_names.h"

#include <stdio.h>
#include <time.h>

enum { TM_FIRST_YEAR = 1900, LAST_YEAR = 9999 };

static short_text name_of_time(int64_t time)
{
    struct tm local;
    short_text name;
    if (localtime_r(&(time_t){(time_t)time}, &local) == NULL || local.tm_year < -TM_FIRST_YEAR ||
        local.tm_year > LAST_YEAR - TM_FIRST_YEAR)
        return (short_text){"undated"};
    /* %Y would not pad a year before 1000. */
    const size_t used =
        (size_t)snprintf(name.text, sizeof name.text, "%04d", local.tm_year + TM_FIRST_YEAR);
    strftime(name.text + used, sizeof name.text - used, "-%m-%dT%H%M%S", &local);
    return name;
}

static int compare_versions(const void *a, const void *b)
{
    const named_version *first = a;
    const named_version *second = b;
    const int order = strcmp(first->name.text, second->name.text);
    return order != 0 ? order
                      : (first->outline->number > second->outline->number) -
                            (first->outline->number < second->outline->number);
}

static void add_suffixes(named_version *alike, size_t count)
{
    const int digits = snprintf(NULL, 0, "%zu", count);
    for (size_t i = 1; i < count; i++) {
        short_text *name = &alike[i].name;
        const size_t used = strlen(name->text);
        snprintf(name->text + used, sizeof name->text - used, "_%0*zu", digits, i + 1);
    }
}

void name_versions(const version_outline *versions, size_t count, named_version *named)
{
    for (size_t i = 0; i < count; i++)
        named[i] = (named_version){name_of_time(versions[i].time), &versions[i]};
    qsort(named, count, sizeof *named, compare_versions);
    for (size_t first = 0, end = 0; first < count; first = end) {
        while (end < count && strcmp(named[end].name.text, named[first].name.text) == 0)
            end++;
        add_suffixes(&named[first], end - first);
    }
}
