#include "archiver/operations/version_text.h"

#include "archiver/ui/text.h"

#include <inttypes.h>

void json_version(json_writer *json, const archive_version *version)
{
    json_number(json, "version", version->number);
    json_signed(json, "time", version->time);
    json_number(json, "time_nanoseconds", version->time_nanoseconds);
    json_string(json, "label", version->label.text[0] != '\0' ? version->label.text : NULL);
}

void print_version_heading(void)
{
    printf("%7s  %-19s", "Version", "Time");
}

void print_version_columns(const archive_version *version)
{
    printf("%7" PRIu64 "  %-19s", version->number, format_local_time(version->time, true).text);
}

void print_label(const archive_version *version)
{
    if (version->label.text[0] == '\0')
        return;
    fputs("  [", stdout);
    print_safely(stdout, version->label.text);
    putchar(']');
}
