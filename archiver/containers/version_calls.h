/* The calls of a container that keeps versions: an update is appended in place, and each older
 * state can be read. */
#ifndef PLEAT_ARCHIVER_CONTAINERS_VERSION_CALLS_H
#define PLEAT_ARCHIVER_CONTAINERS_VERSION_CALLS_H

#include "archiver/containers/writer_calls.h"
#include "formats/base/array.h"

typedef struct archive_version {
    uint64_t number;
    int64_t time;
    uint32_t time_nanoseconds;
    uint64_t entries;
    uint64_t files;
    uint64_t size;       /* of its files together */
    uint64_t added_size; /* by which it made the archive grow */
    archive_protection protection;
} archive_version;

/* What a compaction keeps. */
typedef struct compact_rules {
    uint64_t keep;         /* how many of the newest versions */
    bool drops_unfinished; /* even an update of which some files can be read */
} compact_rules;

typedef ARRAY(archive_version) version_list;

typedef struct version_calls {
    uint64_t (*count)(const archive_reader *self);
    /* In place of unpack(): appends each version, oldest first. */
    bool (*list)(archive_reader *self, report *log, version_list *versions, failure *why);
    /* In place of unpack(): writes a new archive with only some versions. */
    bool (*compact)(archive_reader *self, compact_rules rules, const pack_settings *settings,
                    output *out, write_totals *totals, failure *why);
} version_calls;

/* 0 for a container without versions. */
static inline uint64_t version_count(const archive_reader *of)
{
    return of->container->versions != NULL ? of->container->versions->count(of) : 0;
}

#endif
