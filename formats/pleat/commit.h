/* The record that makes a version: see "Commits" in docs/pleat-format.md. */
#ifndef PLEAT_FORMATS_PLEAT_COMMIT_H
#define PLEAT_FORMATS_PLEAT_COMMIT_H

#include "formats/pleat/features.h"
#include "formats/pleat/table.h"

enum { NANOSECONDS_MAX = 999999999 };

typedef struct version_summary {
    int64_t time;
    uint32_t time_nanoseconds;
    uint64_t entries;
    uint64_t files;
    uint64_t size; /* of all files together */
} version_summary;

/* A zeroed commit stands for the time before the first version. */
typedef struct commit {
    uint64_t version;   /* the record's number */
    record_place place; /* of this commit's own record */
    known_features features;
    unknown_features unknown;
    uint64_t start;          /* the end of the version before */
    uint64_t abandoned_size; /* of an unfinished append at `start`, which was left in place */
    uint8_t abandoned_digest[DIGEST_SIZE];
    uint64_t end;          /* the offset just past this version's end record */
    record_place previous; /* of the commit of the version before */
    version_summary summary;
    extent directory;
    page_list block_table;
} commit;

/* Replaces the contents of `payload`, whose size depends on no offset in the file. */
bool commit_compose(buffer *payload, const commit *from, failure *why);
/* `header` belongs to the payload's record. Free the commit whatever the result. */
bool commit_parse(span payload, const record_header *header, commit *to, failure *why);
/* Appends the records that close a version: the commit, its signature unless that is empty, and the
 * end record. Both payloads are as they are stored. */
bool commit_compose_tail(buffer *to, const archive_id *id, const commit *of, span payload,
                         span signature, failure *why);
void commit_free(commit *unused);

#endif
