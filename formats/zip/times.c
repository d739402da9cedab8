#include "formats/zip/times.h"

#include "formats/base/filetime.h"

#include <time.h>

#define UNIX_WRAP (INT64_C(1) << 32)
#define DOS_FIRST 0x00210000U /* 1980-01-01 00:00:00 */
#define DOS_LAST 0xFF9FBF7DU  /* 2107-12-31 23:59:58 */

enum { NTFS_TIMES_TAG = 1, NTFS_TIMES_SIZE = 24, TIMESTAMP_HAS_MTIME = 1, DAY = 86400 };

/* The DOS fields, read as if they were UTC. */
static int64_t dos_seconds(uint32_t dos)
{
    static const int days_before[16] = {0,   0,   31,  59,  90,  120, 151, 181,
                                        212, 243, 273, 304, 334, 334, 334, 334};
    const int64_t year = 1980 + (dos >> 25);
    const uint32_t month = dos >> 21 & 15;
    const uint32_t day = dos >> 16 & 31;
    const int64_t last_february = month > 2 ? year : year - 1;
    const int64_t leap_days = (last_february - 1968) / 4 - (last_february >= 2100);
    const int64_t days = (year - 1970) * 365 + leap_days + days_before[month] + (day ? day - 1 : 0);
    return days * DAY + (dos >> 11 & 31) * 3600 + (dos >> 5 & 63) * 60 + (dos & 31) * 2;
}

static int64_t zone_offset(int64_t seconds)
{
    const time_t time = (time_t)seconds;
    struct tm local;
    return localtime_r(&time, &local) != NULL ? local.tm_gmtoff : 0;
}

/* mktime() would do, but it looks at the zone file again on every call. */
static int64_t from_local(int64_t wall_clock)
{
    return wall_clock - zone_offset(wall_clock - zone_offset(wall_clock));
}

static bool read_ntfs(span field, entry *into)
{
    span times;
    if (!take_span(&field, 4, &times))
        return false;
    times = find_extra(field, NTFS_TIMES_TAG);
    return times.size >= 8 && filetime_read(get64(times.data), into);
}

/* 32 bits hold a Unix time only up to a multiple of 136 years, and the DOS date tells which. */
static int64_t unwrap(uint32_t stamp, uint32_t dos)
{
    const int64_t near = dos_seconds(dos);
    for (int64_t time = stamp; time < 2 * UNIX_WRAP; time += UNIX_WRAP) {
        if (time > near - 2 * DAY && time < near + 2 * DAY)
            return time;
    }
    return stamp > INT32_MAX && near <= INT32_MAX ? stamp - UNIX_WRAP : stamp;
}

static const uint8_t *find_unix_time(span extra)
{
    span field = find_extra(extra, EXTRA_TIMESTAMP);
    if (field.size >= 5 && (field.data[0] & TIMESTAMP_HAS_MTIME))
        return field.data + 1;
    field = find_extra(extra, EXTRA_OLD_UNIX);
    if (field.size < 8)
        field = find_extra(extra, EXTRA_PKWARE_UNIX);
    return field.size >= 8 ? field.data + 4 : NULL;
}

void zip_read_time(const zip_header *header, entry *into)
{
    into->has_mtime = true;
    if (read_ntfs(find_extra(header->extra, EXTRA_NTFS), into))
        return;
    const uint8_t *stamp = find_unix_time(header->extra);
    into->has_dos_time = stamp == NULL;
    into->mtime = stamp != NULL ? unwrap(get32(stamp), header->dos_time)
                                : from_local(dos_seconds(header->dos_time));
}

uint32_t zip_dos_time(int64_t time, bool in_utc)
{
    const time_t seconds = (time_t)time;
    struct tm at;
    if ((in_utc ? gmtime_r(&seconds, &at) : localtime_r(&seconds, &at)) == NULL)
        return time < 0 ? DOS_FIRST : DOS_LAST;
    if (at.tm_year < 80 || at.tm_year > 207)
        return at.tm_year < 80 ? DOS_FIRST : DOS_LAST;
    return (uint32_t)(at.tm_year - 80) << 25 | (uint32_t)(at.tm_mon + 1) << 21 |
           (uint32_t)(at.tm_mday << 16 | at.tm_hour << 11 | at.tm_min << 5 | at.tm_sec / 2);
}

uint8_t *zip_put_time_fields(uint8_t *to, const entry *from)
{
    const int64_t time = from->mtime;
    if (time >= INT32_MIN && time <= UINT32_MAX) {
        uint8_t *end = put32(put8(to + EXTRA_HEADER_SIZE, TIMESTAMP_HAS_MTIME), (uint32_t)time);
        to = close_extra(to, EXTRA_TIMESTAMP, end);
    }
    /* Readers disagree on the sign of that field, so the rare times that need it get NTFS's too. */
    const uint64_t ticks = filetime_of(from);
    if ((time >= 0 && time <= INT32_MAX) || ticks == 0)
        return to;
    uint8_t *end = put16(put16(put32(to + EXTRA_HEADER_SIZE, 0), NTFS_TIMES_TAG), NTFS_TIMES_SIZE);
    return close_extra(to, EXTRA_NTFS, put64(put64(put64(end, ticks), ticks), ticks));
}
