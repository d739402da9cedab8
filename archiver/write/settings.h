/* What every writer of an archive is told. */
#ifndef PLEAT_ARCHIVER_WRITE_SETTINGS_H
#define PLEAT_ARCHIVER_WRITE_SETTINGS_H

#include "archiver/codecs/method/method.h"
#include "archiver/fs/archive_file.h"
#include "archiver/fs/metadata.h"
#include "archiver/fs/scratch_file.h"
#include "archiver/pipeline/resources.h"
#include "archiver/report/report.h"
#include "archiver/write/protection.h"
#include "formats/streams/streams.h"

#include <time.h>

typedef struct pack_settings {
    const char *path; /* of the archive */
    const archive_file *target;
    const volumes *old_file; /* the archive that is being updated; or NULL */
    struct timespec started; /* before any file was looked at */
    const method_plan *methods;
    const method_request *request;    /* what the plan was made from */
    const stream_format *compression; /* around the whole archive; or NULL */
    registry *codecs;
    resources allowed;
    report *log;
    protection_request protection;
    /* These size the batches and the threads; SIZE_UNKNOWN will do. */
    uint64_t total_size;
    uint64_t largest_size;
    uint64_t size_to_code; /* the part of the total that is not copied from an old archive */
    int base;              /* the folder that paths start from */
    bool follows_links;
    bool adds_digests;
    bool is_reproducible;
    int64_t latest_time;     /* where is_reproducible, later times become this one */
    bool has_fixed_time;     /* all times become `latest_time`, the earlier ones too */
    bool revisits_names;     /* content may be a hard link to an earlier entry, or replace one */
    bool expects_damage;     /* content may turn out unsound, as in a salvage */
    scratch_content scratch; /* secret where content may come out of an encrypted archive */
} pack_settings;

/* An update that could not read all of the old archive may have overlooked a part of it. */
bool pack_check_old_reads(const pack_settings *settings, failure *why);

/* The entry as it would be recorded. */
entry pack_normalise(const pack_settings *settings, entry original);
/* What a reproducible archive keeps of it: no owners, attributes or ACLs. */
metadata pack_anonymous(const metadata *original);
/* What a format that can keep all metadata is to record. */
metadata_wanted pack_metadata_wanted(const pack_settings *settings);

#endif
