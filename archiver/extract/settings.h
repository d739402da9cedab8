/* What the user asked of an extraction. */
#ifndef PLEAT_ARCHIVER_EXTRACT_SETTINGS_H
#define PLEAT_ARCHIVER_EXTRACT_SETTINGS_H

#include "archiver/names/paths.h"
#include "archiver/report/report.h"
#include "formats/base/buffer.h"

typedef enum existing_rule {
    EXISTING_ASK,
    EXISTING_REPORT, /* keep the file, and count that as a problem */
    EXISTING_SKIP,
    EXISTING_REPLACE
} existing_rule;

typedef struct extract_settings {
    const char *folder; /* made when it is first needed */
    uint64_t strip;
    /* 0 for none. The reader checks it too, but cannot know which hard links become copies. */
    uint64_t max_size;
    existing_rule existing;
    bool junks_paths; /* each file keeps only the last part of its name */
    bool applies_umask;
    bool keeps_setuid;
    bool keeps_metadata; /* owners, extended attributes, ACLs, FIFOs and devices */
    /* A backup always gets back ACLs, the attributes in "user." and, for root, owners. */
    bool is_backup;
    bool leaves_owners; /* overrides `keeps_metadata` and `is_backup` */
    /* The archive has an index: its entries outlive the run, and none is ever revoked. */
    bool has_index;
    unsigned threads;
    report *log;
} extract_settings;

/* How many leading components the name loses. */
static inline uint64_t components_to_strip(const extract_settings *settings, const entry *named)
{
    if (!settings->junks_paths)
        return settings->strip;
    const uint64_t count = name_component_count(named);
    return max_u64(settings->strip,
                   named->type == ENTRY_DIRECTORY || count == 0 ? count : count - 1);
}

/* The entry's path below the destination, in `scratch`; or NULL, if it is unsafe. */
static inline const char *path_to_extract(const extract_settings *settings, const entry *named,
                                          buffer *scratch, size_t *length, failure *why)
{
    const bool ok = buffer_reserve(scratch, (size_t)named->name_length + 1, why) &&
                    name_to_path(named, components_to_strip(settings, named), (char *)scratch->data,
                                 length, why);
    return ok ? (const char *)scratch->data : NULL;
}

/* Only with whole names does an entry such as "./" describe the destination itself. */
static inline bool keeps_whole_names(const extract_settings *settings)
{
    return settings->strip == 0 && !settings->junks_paths;
}

static inline bool fail_all_stripped(failure *why)
{
    return fail_with_remedy(why, FAILURE_REFUSED, REMEDY_STRIP_LESS,
                            "stripping leaves nothing of any file's name");
}

#endif
