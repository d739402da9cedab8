/* Windows' FILETIME: ticks of 100 ns since 1601. */
#ifndef PLEAT_FORMATS_BASE_FILETIME_H
#define PLEAT_FORMATS_BASE_FILETIME_H

#include "formats/entry.h"

#define NTFS_EPOCH INT64_C(-11644473600) /* 1601-01-01 */
#define NTFS_TICKS INT64_C(10000000)     /* in a second */
#define NTFS_LAST (INT64_MAX / NTFS_TICKS + NTFS_EPOCH - 1)

/* Sets the entry's time, unless the ticks stand for none. */
static inline bool filetime_read(uint64_t ticks, entry *into)
{
    if (ticks == 0 || ticks > INT64_MAX)
        return false;
    into->mtime = (int64_t)ticks / NTFS_TICKS + NTFS_EPOCH;
    into->mtime_nanoseconds = (uint32_t)((int64_t)ticks % NTFS_TICKS * 100);
    return true;
}

/* The ticks of the entry's time, or 0 if that is out of range. */
static inline uint64_t filetime_of(const entry *from)
{
    if (from->mtime <= NTFS_EPOCH || from->mtime > NTFS_LAST)
        return 0;
    return (uint64_t)((from->mtime - NTFS_EPOCH) * NTFS_TICKS) + from->mtime_nanoseconds / 100;
}

#endif
