/* What an archive or a folder holds, as far as a comparison needs it: names, types and digests. */
#ifndef PLEAT_ARCHIVER_COMPARE_SNAPSHOT_H
#define PLEAT_ARCHIVER_COMPARE_SNAPSHOT_H

#include "archiver/compare/content_digest.h"
#include "archiver/names/name_table.h"
#include "formats/base/array.h"
#include "formats/entry.h"

typedef enum item_state {
    ITEM_UNREAD, /* its content failed to be read, so nothing can be said of it */
    ITEM_KNOWN
} item_state;

typedef struct snapshot_item {
    const struct snapshot_item *content; /* itself, or the file to which it is a hard link */
    uint64_t size;
    uint8_t digest[DIGEST_SIZE];
    digest_kind kind; /* the snapshot that is taken second follows the first */
    entry_type type;
    item_state state;
    bool is_implied; /* a folder that only the names below it show */
    char name[];
} snapshot_item;

/* A zeroed one is empty. Items never move, so any thread may fill one in while more are added. */
typedef struct snapshot {
    ARRAY(snapshot_item *) items;
    name_table by_name;
    arena pool;
} snapshot;

/* Replaces any item of that name, and adds the folders above it. Returns NULL for a failure. */
snapshot_item *snapshot_add(snapshot *all, const char *name, entry_type type, failure *why);
const snapshot_item *snapshot_find(const snapshot *all, const char *name);
void snapshot_free(snapshot *all);

typedef enum change_kind { CHANGE_ADDED, CHANGE_REMOVED, CHANGE_CHANGED } change_kind;

typedef struct change {
    const snapshot_item *item;
    change_kind kind;
} change;

typedef ARRAY(change) change_list;

/* Appends each change from `old` to `now`, in order of name. */
bool snapshot_compare(const snapshot *old, const snapshot *now, change_list *changes, failure *why);

#endif
