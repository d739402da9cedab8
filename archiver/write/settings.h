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
#include "formats/version_label.h"

#include <time.h>

/* The time in a reproducible archive: 1980-01-01, the first day that a ZIP header can hold. */
#define REPRODUCIBLE_TIME INT64_C(315532800)

/* A date that is no further ahead may come from another time zone. */
enum { FUTURE_TOLERANCE = 24 * 60 * 60 };

/* What the user says about a new version. A zeroed one says nothing. */
typedef struct version_mark {
    version_label label;
    bool has_date; /* the version is dated so, and not by the clock */
    int64_t date;
} version_mark;

/* A version with a mark is written even if no entry has changed. */
static inline bool mark_is_set(const version_mark *mark)
{
    return mark->has_date || mark->label.text[0] != '\0';
}

typedef struct pack_settings {
    const char *path; /* of the archive */
    const archive_file *target;
    const volumes *old_file; /* the archive that is being updated; or NULL */
    struct timespec started; /* before any file was looked at */
    const method_plan *methods;
    const method_request *request;    /* the request from which `methods` was built */
    span preferences;                 /* what the archive is to remember of the request */
    const stream_format *compression; /* around the whole archive; or NULL */
    registry *codecs;
    resources allowed;
    report *log;
    protection_request protection;
    version_mark mark;
    /* Sizes of the content, for planning batches and threads. Each may be SIZE_UNKNOWN. */
    uint64_t total_size;
    uint64_t largest_size;
    uint64_t size_to_code; /* the part of the total that is not copied from an old archive */
    int base;              /* the folder that paths start from */
    bool follows_links;
    bool adds_digests;
    bool writes_sparse; /* in tar, a file with holes becomes a sparse member */
    bool is_reproducible;
    int64_t latest_time;     /* where is_reproducible, later times become this one */
    bool has_fixed_time;     /* all times become `latest_time`, the earlier ones too */
    bool may_reuse_names;    /* content may be a hard link to an earlier entry, or replace one */
    bool expects_damage;     /* content may turn out unsound, as in a salvage */
    scratch_content scratch; /* secret where content may come out of an encrypted archive */
} pack_settings;

/* Fails if a read of the old archive has failed, since the update may have overlooked a part. */
bool pack_check_old_reads(const pack_settings *settings, failure *why);

/* The entry as it would be recorded: a reproducible archive normalises its time and mode. */
entry pack_normalise(const pack_settings *settings, entry original);
/* The metadata that a reproducible archive keeps: no owners, attributes or ACLs. */
metadata pack_reproducible_metadata(const metadata *original);
/* Which metadata to read from the disk, for a format that can keep all of it. */
metadata_wanted pack_metadata_wanted(const pack_settings *settings);

#endif
