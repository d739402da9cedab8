/* What a command does with entries. Each format drives a consumer, and each consumer works with
 * every format: so tar goes through the same guarded extraction as ZIP. */
#ifndef PLEAT_ARCHIVER_READ_CONSUMER_H
#define PLEAT_ARCHIVER_READ_CONSUMER_H

#include "formats/base/output.h"
#include "formats/entry.h"

/* Content up to this size is checked before a consumer sees any of it. */
enum { WHOLE_CONTENT_MAX = 4 << 20 };

typedef enum admission {
    ADMIT,         /* decode it */
    ADMIT_NOT,     /* nothing more to do */
    ADMIT_REFUSED, /* it fails, for the reason given */
    ADMIT_LATER,   /* ask again when every earlier entry is finished */
    /* It is a hard link to a file that the consumer does not have. The reader offers the name again
     * as a file with that content, or reports why it cannot. */
    ADMIT_AS_FILE
} admission;

/* An entry on its way to a consumer, with what the consumer wants of it. */
typedef struct entry_request {
    const entry *entry;
    bool earlier_are_done; /* every earlier entry is finished */
    bool may_exceed_size;  /* the entry's writer may have dropped the high bits of its size */
    bool is_unverified;    /* it comes from a stream whose checksum may yet fail */
    /* admit() may set the rest. */
    uint64_t first; /* the bytes wanted */
    uint64_t end;
    bool omits_holes;      /* of a sparse entry only the data regions come, back to back */
    bool needs_only_check; /* of large content, the sink may be closed without getting any */
    void *context;         /* the consumer's own */
    const char *path;
    const char *link_path;
    bool replaces;
    bool replaces_folder; /* which is empty */
    /* It destroys something that revoke() cannot bring back. With ADMIT_NOT, admitting it would,
     * and the reader offers it again once the stream is verified. */
    bool is_irrevocable;
} entry_request;

typedef struct consumer consumer;

struct consumer {
    /* Runs on the calling thread, in the archive's order. */
    admission (*admit)(consumer *self, entry_request *request, failure *why);

    /* These run on any thread, and several at once unless the consumer is ordered. Small content
     * comes whole. Large content goes to a sink, and only close() learns whether it was sound.
     * Without take() or open(), content is only checked; close() may be left out too. */
    bool (*take)(consumer *self, unsigned worker, const entry_request *request, span content,
                 failure *why);
    sink *(*open)(consumer *self, unsigned worker, const entry_request *request, failure *why);
    bool (*close)(consumer *self, sink *to, bool is_sound, failure *why);

    /* Optional. Hears how each admitted or refused entry ended, one at a time and in order. */
    void (*finished)(consumer *self, const entry *described, const failure *outcome);

    /* Optional. A compressed tar file has one checksum, at its end. If that fails, any entry may
     * have been wrong, and this takes them back. */
    void (*revoke)(consumer *self);

    bool is_ordered;
    bool needs_archive_order; /* not even a hard link that it wants as a file may come later */
    bool certifies_entries;   /* it calls entries sound, so a stream is verified first */
    bool checks_archive;      /* it wants all of the file checked, older versions included */
    bool counts_itself;       /* it reports its own progress and successes */
};

#endif
