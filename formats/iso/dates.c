#include "formats/iso/dates.h"

#include <time.h>

enum { CENTURY, YEAR, MONTH, DAY, HOUR, MINUTE, SECOND, HUNDREDTHS, FIELD_COUNT };
enum { EPOCH_YEAR = 1900, NANOSECONDS_PER_HUNDREDTH = 10000000 };
/* A zone counts quarters of an hour east of UTC. The standard's limit is 52, but Kiribati has 56.
 */
enum { ZONE_SECONDS = 15 * 60, WESTMOST_ZONE = -48, EASTMOST_ZONE = 56 };

static iso_date date_of(const uint8_t fields[FIELD_COUNT], uint8_t zone_byte)
{
    if (fields[MONTH] == 0)
        return (iso_date){0};
    struct tm local = {.tm_year = fields[CENTURY] * 100 + fields[YEAR] - EPOCH_YEAR,
                       .tm_mon = fields[MONTH] - 1,
                       .tm_mday = fields[DAY],
                       .tm_hour = fields[HOUR],
                       .tm_min = fields[MINUTE],
                       .tm_sec = fields[SECOND]};
    const int zone = zone_byte <= INT8_MAX ? zone_byte : zone_byte - (UINT8_MAX + 1);
    const bool has_zone = zone >= WESTMOST_ZONE && zone <= EASTMOST_ZONE;
    return (iso_date){timegm(&local) - (has_zone ? zone * ZONE_SECONDS : 0),
                      fields[HUNDREDTHS] * (uint32_t)NANOSECONDS_PER_HUNDREDTH, true};
}

iso_date iso_short_date(const uint8_t bytes[ISO_SHORT_DATE_SIZE])
{
    uint8_t fields[FIELD_COUNT] = {[CENTURY] = EPOCH_YEAR / 100};
    for (int field = YEAR; field <= SECOND; field++)
        fields[field] = bytes[field - YEAR];
    return date_of(fields, bytes[ISO_SHORT_DATE_SIZE - 1]);
}

iso_date iso_long_date(const uint8_t bytes[ISO_LONG_DATE_SIZE])
{
    uint8_t fields[FIELD_COUNT] = {0};
    for (int i = 0; i < 2 * FIELD_COUNT; i++) {
        if (bytes[i] < '0' || bytes[i] > '9')
            return (iso_date){0};
        fields[i / 2] = (uint8_t)(fields[i / 2] * 10 + bytes[i] - '0');
    }
    return date_of(fields, bytes[ISO_LONG_DATE_SIZE - 1]);
}
