/* Which paths the entries so far have taken. The paths are the archive's, after --strip-components
 * and before any renaming, and must outlive the table. A zeroed one is empty. */
#ifndef PLEAT_ARCHIVER_CLAIMS_H
#define PLEAT_ARCHIVER_CLAIMS_H

#include "archiver/names/name_table.h"
#include "formats/entry.h"

typedef enum claim_kind { CLAIM_NONE, CLAIM_FOLDER, CLAIM_FILE, CLAIM_SYMLINK } claim_kind;

typedef struct claim {
    claim_kind kind;
    uint32_t number; /* a folder's index; else it stands for what was stripped from the name */
} claim;

typedef struct claims {
    name_table by_path;
    name_table prefixes;
    arena prefix_texts;
    /* claims_note_outcome() has these to itself while any entry is unfinished. */
    name_table failed;
    arena failed_texts;
    bool has_lost_a_failure;
} claims;

claim claims_find(const claims *taken, const char *path, size_t length);
bool claims_add_folder(claims *taken, const char *path, size_t length, uint32_t index,
                       failure *why);
bool claims_add_file(claims *taken, const char *path, size_t length, const entry *described,
                     uint64_t strip, failure *why);

/* For a path that is claimed, and whose file or folder has given way to a later entry. */
void claims_release(claims *taken, const char *path, size_t length);

void claims_note_outcome(claims *taken, const entry *described, const failure *outcome);
/* Whether `path` holds what the entry of that name had. It may not: the entry may have failed, and
 * with --strip-components "a/f" and "b/f" have one path. No entry may be unfinished. */
bool claims_hold_entry(const claims *taken, const char *path, size_t length, const entry *named,
                       uint64_t strip);
void claims_free(claims *taken);

#endif
