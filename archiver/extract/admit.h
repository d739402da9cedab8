/* Decides whether an entry may be extracted, and to where. */
#ifndef PLEAT_ARCHIVER_ADMIT_H
#define PLEAT_ARCHIVER_ADMIT_H

#include "archiver/extract/folders.h"
#include "archiver/extract/twins.h"
#include "archiver/read/consumer.h"

/* Set the first two, and zero the rest. */
typedef struct admitter {
    extract_settings *settings; /* an answer of "all" or "none" changes its `existing` */
    folder_tree *tree;
    text_list new_files; /* their paths on the disk, if they may have to be revoked */
    twins written;
    buffer scratch;
    arena paths;
    bool has_told_of_roots;
    bool has_stripped_files;
    bool has_met_entries;
    bool has_met_metadata;
} admitter;

/* Makes the folders that the entry needs. The request's paths are those on the disk, and last as
 * long as the admitter and its tree. */
admission admit_entry(admitter *self, entry_request *request, failure *why);
void admitter_free(admitter *self);

/* The rules below need no disk, and a dry run goes by them too. */

typedef enum repetition {
    REPEAT_NONE,
    REPEAT_CLASH,        /* an earlier entry had the path */
    REPEAT_NEWER_VERSION /* of that very entry */
} repetition;

repetition repetition_of(const extract_settings *settings, const claims *taken,
                         const entry *described, const char *path, size_t length);
bool is_extractable(const extract_settings *settings, const entry *described, failure *why);

/* For an entry that is no folder, and whose path comes out empty. */
admission admit_nameless_file(const extract_settings *settings, failure *why);

#endif
