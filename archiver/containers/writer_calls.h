/* The calls of a container that pleat writes, and of one that it can update. */
#ifndef PLEAT_ARCHIVER_CONTAINERS_WRITER_CALLS_H
#define PLEAT_ARCHIVER_CONTAINERS_WRITER_CALLS_H

#include "archiver/codecs/registry/needs.h"
#include "archiver/containers/container.h"
#include "archiver/fs/disk_file.h"
#include "archiver/write/settings.h"
#include "archiver/write/update/catalog.h"

typedef struct write_totals {
    uint64_t entries;
    uint64_t archive_size;
    uint64_t version;          /* the number of the newest; 0 without versions */
    const plugin_needs *needs; /* the writer's own; NULL if it keeps no such list */
    bool is_unchanged;         /* with versions: nothing was new, so nothing was written */
} write_totals;

/* Each container's writer begins with this. */
typedef struct archive_writer {
    span password; /* for the entries that are added from now on; NULL data for none */
    bool can_link; /* add_content() takes a hard link to an earlier entry */
} archive_writer;

/* Whatever these calls are given must last until finish(), or with `may_reuse_names` until drain().
 * Only an entry's metadata is used up at once. */
typedef struct writer_calls {
    /* `old` is the archive that is being updated, after read_catalog(); or NULL. */
    archive_writer *(*start)(const pack_settings *settings, archive_reader *old, output *out,
                             failure *why);
    /* If the file cannot be read, the entry of `old` that it `replaces`, if any, is kept. */
    bool (*add_file)(archive_writer *self, const disk_file *file, const entry *replaces,
                     failure *why);
    /* For an update: keeps an entry of `old`. `file` is its unchanged file, or NULL. Kept and
     * replaced entries come in the order of the catalog. */
    bool (*keep)(archive_writer *self, const entry *kept, const disk_file *file, failure *why);
    /* Optional, both: copies an entry of an archive of the same container as it is stored. Without
     * a prefix it keeps its name, and both `prefix` and `new_name` are NULL. */
    bool (*can_copy)(const entry *original, const char *prefix);
    bool (*copy)(archive_writer *self, archive_reader *from, const entry *original,
                 const char *new_name, failure *why);
    /* Optional: a new archive that is still empty takes the keys and the recovery setting of one of
     * the same container, unless the settings choose them. `has` is what it ends up with. */
    bool (*inherit)(archive_writer *self, archive_reader *from, archive_protection *has,
                    failure *why);
    /* With KEEPS_HOLES, the content of a sparse entry is its data regions, back to back. */
    bool (*add_content)(archive_writer *self, const entry *described, span content, failure *why);
    /* For content that arrives bit by bit. Unless it `is_sound`, the entry is dropped in silence,
     * and `why` comes in with the reason. */
    sink *(*open_content)(archive_writer *self, const entry *described, failure *why);
    bool (*close_content)(archive_writer *self, bool is_sound, failure *why);
    /* Optional, for a writer that works behind its caller. */
    bool (*drain)(archive_writer *self, failure *why);
    /* With versions, it may be called again: each call ends a version, and the next starts empty.
     */
    bool (*finish)(archive_writer *self, span comment, write_totals *totals, failure *why);
    /* With versions: makes the finished ones final. Until then, free() takes them back. */
    void (*confirm)(archive_writer *self);
    void (*free)(archive_writer *self);
} writer_calls;

typedef struct update_calls {
    /* In place of unpack(). Fails if an update would lose something. With `for_comparison`, a file
     * whose time is coarse comes with its CRC-32. */
    bool (*read_catalog)(archive_reader *self, bool for_comparison, catalog *entries, failure *why);
    /* With CAN_ENCRYPT: whether the password fits an entry of the catalog. */
    bool (*opens_with)(archive_reader *self, const entry *encrypted, span secret);
} update_calls;

#endif
