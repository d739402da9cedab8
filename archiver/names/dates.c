#include "archiver/names/dates.h"

#include "formats/base/buffer.h"

#include <ctype.h>
#include <string.h>
#include <time.h>

typedef enum date_unit { UNIT_MONTH, UNIT_DAY, UNIT_MINUTE, UNIT_SECOND } date_unit;

/* strptime() would also take a short year, or a field of one digit, so each form has its shape: a 9
 * stands for any digit, and a T for a blank too. The longer of two forms comes first. */
static const struct date_form {
    const char *shape;
    const char *format;
    date_unit unit;
} forms[] = {{"9999-99-99T99:99:99", "%Y-%m-%dT%H:%M:%S", UNIT_SECOND},
             {"9999-99-99T999999", "%Y-%m-%dT%H%M%S", UNIT_SECOND},
             {"99999999T999999", "%Y%m%dT%H%M%S", UNIT_SECOND},
             {"9999-99-99T99:99", "%Y-%m-%dT%H:%M", UNIT_MINUTE},
             {"9999-99-99", "%Y-%m-%d", UNIT_DAY},
             {"9999-99", "%Y-%m", UNIT_MONTH}};

/* Whether the text begins with a valid date of this form. */
static bool read_form(const char *text, const struct date_form *form, struct tm *fields)
{
    char own[sizeof "9999-99-99T99:99:99"] = "";
    for (size_t i = 0; form->shape[i] != '\0'; i++) {
        own[i] = (char)(text[i] == ' ' ? 'T' : text[i]);
        if (form->shape[i] == '9' ? !isdigit((uint8_t)own[i]) : own[i] != form->shape[i])
            return false;
    }
    *fields = (struct tm){.tm_mday = 1};
    const char *end = strptime(own, form->format, fields);
    /* timegm() carries the 30th of February over into March. */
    struct tm normal = *fields;
    timegm(&normal);
    return end != NULL && *end == '\0' && normal.tm_mday == fields->tm_mday;
}

/* `zone` is NULL for local time. */
static int64_t seconds_of(struct tm fields, const struct tm *zone)
{
    fields.tm_isdst = -1;
    return zone != NULL ? timegm(&fields) - zone->tm_gmtoff : mktime(&fields);
}

bool parse_date(const char *text, period *meant)
{
    struct tm fields;
    const struct date_form *form = forms;
    while (form < forms + COUNT_OF(forms) && !read_form(text, form, &fields))
        form++;
    if (form == forms + COUNT_OF(forms))
        return false;
    const char *rest = text + strlen(form->shape);
    if (form->unit == UNIT_SECOND && (*rest == '.' || *rest == ',') && isdigit((uint8_t)rest[1]))
        rest += 1 + strspn(rest + 1, "0123456789");
    struct tm offset = {0};
    const struct tm *zone = *rest != '\0' ? &offset : NULL;
    if (zone != NULL && (form->unit < UNIT_MINUTE ||
                         (rest = strptime(rest, "%z", &offset)) == NULL || *rest != '\0'))
        return false;
    meant->first = seconds_of(fields, zone);
    /* A day or a month has no fixed length. */
    fields.tm_mon += form->unit == UNIT_MONTH;
    fields.tm_mday += form->unit == UNIT_DAY;
    meant->last = form->unit < UNIT_MINUTE ? seconds_of(fields, zone) - 1
                                           : meant->first + (form->unit == UNIT_MINUTE ? 59 : 0);
    return true;
}
