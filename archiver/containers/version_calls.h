/* The calls of a container that keeps versions: an update is appended in place, and each older
 * state can be read. */
#ifndef PLEAT_ARCHIVER_CONTAINERS_VERSION_CALLS_H
#define PLEAT_ARCHIVER_CONTAINERS_VERSION_CALLS_H

#include "archiver/containers/writer_calls.h"
#include "archiver/read/indexed/version_mapper.h"
#include "archiver/write/keep_policy.h"
#include "formats/base/array.h"

typedef struct archive_version {
    uint64_t number;
    int64_t time;
    uint32_t time_nanoseconds;
    version_label label;
    uint64_t entries;
    uint64_t files;
    uint64_t size;       /* of its files together */
    uint64_t added_size; /* by which it made the archive grow */
    archive_protection protection;
} archive_version;

typedef ARRAY(archive_version) version_list;

typedef enum history_change {
    HISTORY_ADDED,
    HISTORY_CHANGED,
    HISTORY_METADATA, /* has changed, and the content has not */
    HISTORY_REMOVED
} history_change;

typedef struct history_event {
    entry entry;    /* only its name, type, size and time; of a removed one, as they last were */
    size_t version; /* an index into the history's versions */
    history_change change;
} history_event;

/* A zeroed one is empty. */
typedef struct file_history {
    version_list versions;       /* all that can be read, oldest first */
    ARRAY(history_event) events; /* by version, and then by name */
    arena pool;
} file_history;

static inline void file_history_free(file_history *unused)
{
    array_free(&unused->versions);
    array_free(&unused->events);
    arena_free(&unused->pool);
}

typedef struct compact_rules {
    keep_policy keep;
    selection *forgotten; /* the entries that leave every version; or NULL */
    bool repacks;         /* all content is packed anew, by the settings' methods */
    bool drops_damaged;   /* a lost version, or an update of which some files can be read */
    bool is_dry_run;      /* the output is thrown away, and only its size has to be about right */
} compact_rules;

typedef struct version_fate {
    archive_version version;
    unsigned reasons;    /* a bit for each keep_rule that keeps it */
    uint64_t new_number; /* 0 if it is dropped */
} version_fate;

typedef struct forgotten_file {
    entry entry; /* only its name and type */
    /* An entry that stays, and has content that this one has had; or NULL. */
    const char *shared_with;
    bool is_shared_whole;
} forgotten_file;

typedef ARRAY(forgotten_file) forgotten_list;

/* A zeroed one is empty. */
typedef struct compact_result {
    write_totals totals;
    plugin_needs needs;           /* to which the totals point */
    ARRAY(version_fate) versions; /* oldest first */
    forgotten_list forgotten;
    arena pool;
} compact_result;

static inline void compact_result_free(compact_result *unused)
{
    array_free(&unused->versions);
    array_free(&unused->forgotten);
    plugin_needs_free(&unused->needs);
    arena_free(&unused->pool);
}

typedef struct version_calls {
    uint64_t (*count)(const archive_reader *self);
    /* In place of unpack(): appends each version, oldest first. */
    bool (*list)(archive_reader *self, report *log, version_list *versions, failure *why);
    /* In place of unpack(), or after it: what became of the entries that some patterns choose. */
    bool (*history)(archive_reader *self, selection *chosen, report *log, file_history *found,
                    failure *why);
    /* In place of unpack(): writes a new archive with only some versions and entries. If entries
     * are to be forgotten and none is found, it writes nothing. */
    bool (*compact)(archive_reader *self, compact_rules rules, const pack_settings *settings,
                    output *out, compact_result *result, failure *why);
    /* In place of unpack(): for random access to all versions. `common` must just have been
     * started, and must outlast the mapper. NULL on failure. */
    version_mapper *(*start_mapper)(archive_reader *self, content_map *common, failure *why);
} version_calls;

/* 0 for a container without versions. */
static inline uint64_t version_count(const archive_reader *of)
{
    return of->container->versions != NULL ? of->container->versions->count(of) : 0;
}

#endif
