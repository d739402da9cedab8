/* The seam between the commands and the archive formats.
 *
 * A container says what it can do, and has one set of calls to read and one to write. Commands ask
 * for abilities, and never which container they have. An entry that fails is reported and left
 * out; a call returns false, or NULL, only when the whole run has to end. */
#ifndef PLEAT_ARCHIVER_CONTAINERS_CONTAINER_H
#define PLEAT_ARCHIVER_CONTAINERS_CONTAINER_H

#include "archiver/codecs/registry/needs.h"
#include "archiver/fs/disk_file.h"
#include "archiver/read/consumer.h"
#include "archiver/read/indexed/content_map.h"
#include "archiver/read/input/archive_input.h"
#include "archiver/read/settings.h"
#include "archiver/write/settings.h"
#include "archiver/write/update/catalog.h"

typedef enum ability {
    CAN_SEEK =
        1 << 0, /* it has an index: its entries last until it is closed, and none is revoked */
    CAN_UPDATE = 1 << 1,
    CAN_ENCRYPT = 1 << 2,
    CAN_MIX_METHODS = 1 << 3,     /* any installed one, and another for each entry */
    CAN_CHOOSE_CHECKSUM = 1 << 4, /* --checksum */
    KEEPS_OWNERS = 1 << 5,
    KEEPS_ATTRIBUTES = 1 << 6, /* and ACLs */
    KEEPS_HARD_LINKS = 1 << 7,
    KEEPS_HOLES = 1 << 8,
    KEEPS_SPECIAL_FILES = 1 << 9,
    KEEPS_COMMENT = 1 << 10,  /* the archive's own */
    KEEPS_VERSIONS = 1 << 11, /* an update is appended in place, and the old state can be read */
    CAN_SEAL = 1 << 12,       /* it encrypts all of itself, for a password or for recipients */
    CAN_SIGN = 1 << 13,       /* and its open() fails unless one of the `signers` has signed */
    CAN_REPAIR = 1 << 14,
    HIDES_NAMES = 1 << 15, /* with CAN_ENCRYPT */
    /* Extraction restores its metadata unasked, and no variable of the environment reduces that. */
    IS_FOR_BACKUPS = 1 << 16,
    KEEPS_FILE_SYSTEM =
        KEEPS_OWNERS | KEEPS_ATTRIBUTES | KEEPS_HARD_LINKS | KEEPS_HOLES | KEEPS_SPECIAL_FILES
} ability;

typedef struct container container;

/* What a test has found out about damage and recovery data. */
typedef enum repair_outlook {
    OUTLOOK_NONE,
    OUTLOOK_REPAIRABLE,
    OUTLOOK_BEYOND_REPAIR
} repair_outlook;

/* What the records of a file say of it, without its index. */
typedef enum record_state {
    RECORDS_SOUND,
    RECORDS_TORN, /* sound, but for some that an update which was killed left half written */
    RECORDS_DAMAGED
} record_state;

typedef struct repair_result {
    bool is_written; /* there is a mended copy */
    uint64_t restored_size;
    bool was_realigned; /* bytes had been lost or inserted, which had moved all that follows */
    bool has_parity;
    record_state records; /* of the mended copy, if there is one */
} repair_result;

/* Each container's reader begins with this. */
typedef struct archive_reader {
    const container *container;
    archive_input *in;
    span comment;
    uint64_t version_count; /* with KEEPS_VERSIONS */
    archive_protection protection;
    bool hides_names; /* its list of entries is encrypted */
    repair_outlook outlook;
} archive_reader;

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

typedef struct write_totals {
    uint64_t entries;
    uint64_t archive_size;
    const plugin_needs *needs; /* the writer's own; NULL if it keeps no such list */
    bool is_unchanged;         /* with KEEPS_VERSIONS: nothing was new, so nothing was written */
} write_totals;

typedef struct reader_calls {
    /* Content of FORMAT_UNKNOWN can seek, and FAILURE_NOT_ARCHIVE lets the next container try it.
     */
    archive_reader *(*open)(archive_input *in, failure *why);
    /* Decodes and checks the chosen entries, and hands them to the consumer. */
    bool (*unpack)(archive_reader *self, const unpack_settings *settings, consumer *to,
                   failure *why);
    /* In place of unpack(): whether the file is a whole archive, and so no part of a split one. */
    bool (*is_whole)(archive_reader *self);
    /* With CAN_UPDATE, in place of unpack(). Fails if an update would lose something. With
     * `for_comparison`, a file whose time is coarse comes with its CRC-32. */
    bool (*read_catalog)(archive_reader *self, bool for_comparison, catalog *entries, failure *why);
    /* With CAN_ENCRYPT: whether the password fits an entry of the catalog. */
    bool (*opens_with)(archive_reader *self, const entry *encrypted, span secret);
    /* These two are for KEEPS_VERSIONS, in place of unpack(). The first appends an archive_version
     * for each, oldest first. The second writes a new archive with only some. */
    bool (*read_versions)(archive_reader *self, report *log, buffer *versions, failure *why);
    bool (*compact)(archive_reader *self, compact_rules rules, const pack_settings *settings,
                    output *out, write_totals *totals, failure *why);
    /* Optional, in place of unpack(): tells where all content lies, for random access. The map
     * comes with its `file`, `settings` and `archive`. It fetches the password if any entry needs
     * it. */
    bool (*map_content)(archive_reader *self, content_map *map, failure *why);
    /* With CAN_REPAIR, and without a reader: writes a mended copy of the file. */
    bool (*repair)(volumes *damaged, output *out, unsigned threads, repair_result *result,
                   failure *why);
    void (*close)(archive_reader *self);
} reader_calls;

/* Each container's writer begins with this. */
typedef struct archive_writer {
    span password; /* for the entries that are added from now on; NULL data for none */
    bool can_link; /* add_content() takes a hard link to an earlier entry */
} archive_writer;

/* Whatever these calls are given must last until finish(), or with `revisits_names` until drain().
 * Only an entry's metadata is used up at once. */
typedef struct writer_calls {
    /* `old` is the archive that is being updated, after read_catalog(); or NULL. */
    archive_writer *(*start)(const pack_settings *settings, archive_reader *old, output *out,
                             failure *why);
    /* If the file cannot be read, the entry of `old` that it `replaces`, if any, is kept. */
    bool (*add_file)(archive_writer *self, const disk_file *file, const entry *replaces,
                     failure *why);
    /* With CAN_UPDATE: keeps an entry of `old`. `file` is its unchanged file, or NULL. Kept and
     * replaced entries come in the order of the catalog. */
    bool (*keep)(archive_writer *self, const entry *kept, const disk_file *file, failure *why);
    /* Optional, both: copies an entry of an archive of the same container as it is stored. */
    bool (*can_copy)(const entry *original);
    bool (*copy)(archive_writer *self, archive_reader *from, const entry *original, failure *why);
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
    bool (*finish)(archive_writer *self, span comment, write_totals *totals, failure *why);
    /* With KEEPS_VERSIONS: makes a finished update final. Until then, free() takes it back. */
    void (*confirm)(archive_writer *self);
    void (*free)(archive_writer *self);
} writer_calls;

struct container {
    const char *name; /* for messages */
    unsigned abilities;
    const char *default_method; /* with CAN_MIX_METHODS; NULL for deflate */
    const reader_calls *reads;
    const writer_calls *writes; /* NULL where it is only read */
};

static inline bool container_has(const container *kind, ability wanted)
{
    return (kind->abilities & wanted) == wanted;
}

/* Whether it encrypts the content of files, but not their names or the targets of links. */
static inline bool container_shows_names(const container *kind)
{
    return container_has(kind, CAN_ENCRYPT) && !container_has(kind, HIDES_NAMES);
}

#endif
