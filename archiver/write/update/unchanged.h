/* Decides whether a file still matches its entry. In doubt, the file counts as changed. */
#ifndef PLEAT_ARCHIVER_WRITE_UPDATE_UNCHANGED_H
#define PLEAT_ARCHIVER_WRITE_UPDATE_UNCHANGED_H

#include "archiver/names/name_table.h"
#include "archiver/write/disk.h"
#include "archiver/write/update/catalog.h"

typedef struct comparison {
    const pack_settings *settings;
    const catalog *old;
    int64_t written_at;       /* the archive's time, used where the catalog has no `checked_at` */
    name_table moved_folders; /* folders that may have been renamed into their places */
    bool distrusts_ctimes;    /* the files are evidently not those that the last run saw */
    metadata_reader reader;
    buffer scratch;
} comparison;

comparison comparison_start(const pack_settings *settings, const catalog *old);
/* Looks for misleading ctimes. Call it for every entry with a file before any is_unchanged(). */
bool comparison_preview(comparison *compare, const entry *old, const disk_file *file, failure *why);
bool is_unchanged(comparison *compare, const entry *old, const disk_file *file);
void comparison_free(comparison *compare);

/* Whether two entries agree in all but their names and the bytes of their content. */
bool is_same_description(const entry *old, const entry *now);

#endif
