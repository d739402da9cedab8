/* The seam between the commands and the archive formats.
 *
 * A container says what it can do, and has a table of calls for each job that it can do. Commands
 * ask for abilities and tables, and never which container they have. An entry that fails is
 * reported and left out; a call returns false, or NULL, only when the whole run has to end. */
#ifndef PLEAT_ARCHIVER_CONTAINERS_CONTAINER_H
#define PLEAT_ARCHIVER_CONTAINERS_CONTAINER_H

#include "archiver/codecs/method/method.h"
#include "archiver/containers/facts.h"
#include "archiver/read/consumer.h"
#include "archiver/read/indexed/content_map.h"
#include "archiver/read/input/archive_input.h"
#include "archiver/read/settings.h"
#include "archiver/read/stream/entry_stream.h"
#include "archiver/write/protection.h"

typedef enum ability {
    /* It has an index: its entries last until it is closed, and none is revoked. */
    CAN_SEEK = 1 << 0,
    CAN_ENCRYPT = 1 << 1,
    HIDES_NAMES = 1 << 2,     /* with CAN_ENCRYPT */
    CAN_SEAL = 1 << 3,        /* it encrypts all of itself, for a password or for recipients */
    CAN_SIGN = 1 << 4,        /* and its open() fails unless one of the `signers` has signed */
    CAN_MIX_METHODS = 1 << 5, /* any installed one, and another for each entry */
    CAN_CHOOSE_CHECKSUM = 1 << 6,
    KEEPS_OWNERS = 1 << 7,
    KEEPS_ATTRIBUTES = 1 << 8, /* and ACLs */
    KEEPS_HARD_LINKS = 1 << 9,
    KEEPS_HOLES = 1 << 10,
    KEEPS_SPECIAL_FILES = 1 << 11,
    KEEPS_COMMENT = 1 << 12, /* the archive's own */
    /* Extraction restores its metadata unasked, and no variable of the environment reduces that. */
    IS_FOR_BACKUPS = 1 << 13,
    KEEPS_PREFERENCES = 1 << 14, /* see codecs/method/preferences.h */
    SPANS_PARTS = 1 << 15,       /* its parts are "x.z01" up to "x.zip", and no mere pieces of it */
    IS_FOR_SENDING = 1 << 16,    /* it is likely to be opened on Windows or macOS */
    KEEPS_FILE_SYSTEM =
        KEEPS_OWNERS | KEEPS_ATTRIBUTES | KEEPS_HARD_LINKS | KEEPS_HOLES | KEEPS_SPECIAL_FILES
} ability;

typedef struct container container;

/* Each container's reader begins with this. */
typedef struct archive_reader {
    const container *container; /* archive_open() sets it */
    archive_input *in;
    span comment;
    span preferences;     /* with KEEPS_PREFERENCES */
    int64_t version_time; /* with versions: the date of the one that is open */
    archive_protection protection;
    bool hides_names; /* its list of entries is encrypted */
} archive_reader;

typedef struct reader_calls {
    /* Content of FORMAT_UNKNOWN can seek. After FAILURE_NOT_ARCHIVE the next container tries. */
    archive_reader *(*open)(archive_input *in, failure *why);
    /* Decodes and checks the chosen entries, and hands them to the consumer. */
    bool (*unpack)(archive_reader *self, const unpack_settings *settings, consumer *to,
                   failure *why);
    /* In place of unpack(): whether the file is a whole archive, and so no part of a split one. */
    bool (*is_whole)(archive_reader *self);
    /* Optional, in place of unpack(): fills a map that was just started, for random access. */
    bool (*map_content)(archive_reader *self, content_map *map, failure *why);
    /* Optional, where methods are plugins: whether the entry needs one that is not installed. */
    bool (*lacks_plugin)(archive_reader *self, const entry *coded);
    /* Optional, before or after unpack(): adds what only this format knows. */
    bool (*describe)(archive_reader *self, archive_facts *facts, failure *why);
    /* For a format whose open() can fail with FAILURE_PASSWORD: adds what shows without a key. */
    bool (*describe_locked)(archive_input *in, archive_facts *facts, failure *why);
    void (*close)(archive_reader *self);
} reader_calls;

struct container {
    const char *name; /* for messages */
    unsigned abilities;
    const char *default_method; /* with CAN_MIX_METHODS; NULL for deflate */
    int max_level; /* where the levels are the container's own, and not the default method's */
    recognition recognition;
    /* For a format without an index, in place of the `open` of sequential_reader_calls. */
    entry_stream_opener *open_entries;
    const reader_calls *reads;
    /* Each of these is NULL where the container cannot do that, and has a header of its own. */
    const struct writer_calls *writes;
    const struct update_calls *updates;
    const struct version_calls *versions;
    const struct repair_calls *repairs;
};

static inline bool container_has(const container *kind, ability wanted)
{
    return (kind->abilities & wanted) == wanted;
}

/* The lacks_plugin() of a format whose entries have ZIP's numbers for their methods. */
static inline bool lacks_numbered_method(archive_reader *self, const entry *coded)
{
    failure why;
    return registry_find_decoder(self->in->settings.codecs, coded, &why) == NULL &&
           why.kind == FAILURE_UNSUPPORTED;
}

/* Whether it encrypts the content of files, but not their names or the targets of links. */
static inline bool container_shows_names(const container *kind)
{
    return container_has(kind, CAN_ENCRYPT) && !container_has(kind, HIDES_NAMES);
}

#endif
