/* What an archive or a folder holds, as far as a comparison needs it: names, types and digests,
 * and on request metadata. */
#ifndef PLEAT_ARCHIVER_COMPARE_SNAPSHOT_H
#define PLEAT_ARCHIVER_COMPARE_SNAPSHOT_H

#include "archiver/compare/content_digest.h"
#include "archiver/compare/properties.h"
#include "archiver/names/name_table.h"
#include "formats/base/array.h"
#include "formats/entry.h"

typedef enum item_state {
    ITEM_UNREAD, /* its content failed to be read, so nothing can be said of it */
    ITEM_KNOWN
} item_state;

enum { NO_FILE_NUMBER = 0 };

typedef struct snapshot_item {
    const struct snapshot_item *content; /* itself, or the file to which it is a hard link */
    file_properties *properties;         /* NULL where none were taken; those of `content` count */
    uint64_t size;
    uint8_t digest[DIGEST_SIZE];
    digest_kind kind;     /* the snapshot that is taken second follows the first */
    uint32_t file_number; /* shared by the names of one file: see link_groups.h */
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
    bool has_metadata; /* set it before the snapshot is taken; the rest stays zero without it */
    bool knows_links;  /* names with different file numbers are different files */
    uint32_t file_count;
    snapshot_item *root; /* the folder ".", which is not among the `items`; or NULL */
} snapshot;

/* Replaces any item of that name, and adds the folders above it. Returns NULL for a failure. */
snapshot_item *snapshot_add(snapshot *all, const char *name, entry_type type, failure *why);
/* Replaces any `root`. Returns NULL for a failure. */
snapshot_item *snapshot_add_root(snapshot *all, failure *why);
snapshot_item *snapshot_find(const snapshot *all, const char *name);
void snapshot_free(snapshot *all);

static inline uint32_t snapshot_new_file_number(snapshot *all)
{
    return ++all->file_count;
}

/* A special file has no content, so what stands in for its digest is its kind and its numbers. */
void snapshot_describe_special(snapshot_item *item, const metadata *described);
special_kind snapshot_special_kind(const snapshot_item *item);

#endif
