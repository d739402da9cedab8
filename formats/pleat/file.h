/* An open .pleat file: its newest commit, what is wrong with its two ends, and a way to read any
 * record from whichever copy is sound. */
#ifndef PLEAT_FORMATS_PLEAT_FILE_H
#define PLEAT_FORMATS_PLEAT_FILE_H

#include "formats/pleat/commit.h"
#include "formats/pleat/scan.h"
#include "formats/pleat/seal.h"

#include <stdatomic.h>

/* A last resort for a record of which no copy is sound. */
typedef struct file_mender {
    /* The file with all that its parity restores, or NULL. Any thread may call it. */
    source *(*mend)(struct file_mender *self);
} file_mender;

typedef struct solid_file {
    source *from;
    uint64_t size;
    bool salvages; /* it was opened with OPEN_SALVAGE */
    /* A signature covers earlier commits only by their hashes, so none may be searched for. */
    bool trusts_only_hashes;
    file_mender *mender; /* may be NULL */
    archive_id id;
    const archive_key *key; /* points to `own_key` if the archive is encrypted; else NULL */
    archive_key own_key;
    buffer key_slots;         /* the payload of the record of key slots */
    unknown_features unknown; /* of the head record */
    /* This version ends before the file if an append is unfinished; after it only in salvage. */
    commit newest;
    bool has_damaged_head;
    bool has_damaged_tail;      /* in the newest version's commit, signature or end record */
    bool has_unfinished_commit; /* a commit or an end record follows the newest version */
    bool has_moved_versions;    /* a later version's commit or end record is off its offset */
    uint64_t padding;           /* zeros after the newest version, which `size` leaves out */
    atomic_bool has_used_copy;  /* a record was damaged, and its second copy was read instead */
    found_records found;        /* empty until solid_file_scan() */
} solid_file;

static inline bool solid_has_signature(span head)
{
    return span_has_at(head, 0, SOLID_SIGNATURE);
}

#define fail_without_slots(why)                                                                    \
    fail(why, FAILURE_DAMAGED, "damaged: it is encrypted, and its key slots are lost")

/* Whether the file's key slots have the digest that the features record. */
bool solid_file_has_slots(const solid_file *file, const known_features *naming);

/* Fills `found`, once. */
bool solid_file_scan(solid_file *file, failure *why);

/* The header that the record at this place must have, without its offset. */
record_header solid_file_expect(const solid_file *file, record_type type, uint64_t number,
                                const record_place *place);

/* Reads a record's payload into `payload`, checked and unsealed. Any thread may call it. */
bool solid_file_read(solid_file *file, record_type type, uint64_t number, const record_place *place,
                     buffer *payload, failure *why);

/* Like solid_file_read(), but leaves a sealed payload sealed. */
bool solid_file_read_stored(solid_file *file, record_type type, uint64_t number,
                            const record_place *place, buffer *payload, failure *why);
/* Reads a block into `payload`, checks it against its row, and finds its coded bytes there. */
bool solid_file_read_block(solid_file *file, uint32_t number, const block_row *row, buffer *payload,
                           span *coded, failure *why);

/* These read a commit from its place, or from where a scan found it. Free it even on failure. */
bool solid_file_commit_at(solid_file *file, uint64_t version, const record_place *place, commit *to,
                          failure *why);
bool solid_file_found_commit(solid_file *file, const found_record *record, commit *to,
                             failure *why);

/* Reads the header at `position`, which must be of this archive and belong there. */
bool solid_file_header(solid_file *file, uint64_t position, record_header *header, failure *why);

/* Checks the record at `position` by its own header, which it also returns. */
bool solid_file_check_record(solid_file *file, uint64_t position, record_header *header,
                             failure *why);

#endif
