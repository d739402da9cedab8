/* Works out what an archive is to hold after `add`. */
#ifndef PLEAT_ARCHIVER_WRITE_UPDATE_UPDATE_H
#define PLEAT_ARCHIVER_WRITE_UPDATE_UPDATE_H

#include "archiver/fs/survey.h"
#include "archiver/write/settings.h"
#include "archiver/write/update/catalog.h"
#include "archiver/write/update/sync_roots.h"

typedef struct update_rules {
    bool keeps_unchanged;
    bool encrypts;
    sync_rules sync;
    const pack_settings *settings;
} update_rules;

/* A new file, an entry without a file, or an entry and the file of its name. */
typedef struct update_step {
    const disk_file *file;
    const entry *old;
    bool keeps_old;
} update_step;

typedef struct update {
    update_step *steps;
    size_t count;
    /* With a stream among the files, both sizes are SIZE_UNKNOWN. */
    uint64_t total_size;
    uint64_t size_to_pack; /* the part of `total_size` that is not just copied */
    bool changes_anything;
} update;

/* Old entries keep their order. If that order is sorted, new ones go where they belong, and else at
 * the end, as they also do in an EPUB or a JAR. Free the update whatever the result. */
bool update_plan(update *changes, const catalog *old, const survey *found,
                 const update_rules *rules, failure *why);
void update_free(update *changes);

#endif
