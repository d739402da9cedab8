#include "archiver/write/settings.h"

bool pack_check_old_reads(const pack_settings *settings, failure *why)
{
    if (settings->old_file == NULL || volumes_check_reads(settings->old_file, why))
        return true;
    failure_prefix(why, "left as it is");
    return false;
}

entry pack_normalise(const pack_settings *settings, entry original)
{
    if (!settings->is_reproducible)
        return original;
    if (settings->has_fixed_time || original.mtime > settings->latest_time)
        original.mtime = settings->latest_time;
    original.mtime_nanoseconds = 0;
    original.mode = original.type == ENTRY_SYMLINK                                  ? 0777
                    : original.type == ENTRY_DIRECTORY || (original.mode & S_IXUSR) ? 0755
                                                                                    : 0644;
    return original;
}

metadata pack_reproducible_metadata(const metadata *original)
{
    return (metadata){.regions = original->regions,
                      .region_count = original->region_count,
                      .device_major = original->device_major,
                      .device_minor = original->device_minor,
                      .special = original->special,
                      .is_sparse = original->is_sparse};
}

metadata_wanted pack_metadata_wanted(const pack_settings *settings)
{
    /* Where a file has holes depends on its file system and its history. */
    const bool wanted = !settings->is_reproducible;
    return (metadata_wanted){.owner = wanted, .attributes = wanted, .holes = wanted};
}
