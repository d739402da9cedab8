/* Puts the records of new versions in order, without seeking, except to write parity and to
 * rewrite the head.
 *
 * The index can be made only after the last block, yet its two copies must lie far apart. So the
 * last 64 KiB or more of blocks are held back, and go between the copies:
 *
 *     blocks ... | index, commit (the copies) | held blocks | index | parity | commit, end record
 *
 * Every field for an offset has a fixed width, so the sizes are known before the offsets. */
#ifndef PLEAT_FORMATS_PLEAT_LAYOUT_H
#define PLEAT_FORMATS_PLEAT_LAYOUT_H

#include "formats/base/output.h"
#include "formats/parity/erasure.h"
#include "formats/pleat/index_builder.h"

enum { COPY_DISTANCE = 64 << 10 };

/* Encryption, signing and parity; all off if zeroed. What it points to must outlive the layout. */
typedef struct layout_protection {
    const archive_key *key;
    span key_slots; /* the payload of the record of key slots; needed if `key` is set */
    const signing_key *signer;
    unsigned recovery_percent;
    const erasure_module *codes; /* needed if `recovery_percent` is above 0 */
} layout_protection;

typedef ARRAY(struct pending_record) pending_records;

typedef struct solid_layout {
    output *out; /* its position is the offset in the file */
    archive_id id;
    layout_protection protection; /* set it, like the ID, before the first block */
    commit next;                  /* what is known so far of the commit to come */
    table_builder blocks;
    pending_records held;  /* the latest blocks, held back to keep the copies apart */
    pending_records vital; /* the records of the index, which are stored twice */
    buffer tail;           /* the records that layout_commit() will write */
} solid_layout;

/* Goes on after the version of `base`, which must outlive the layout; NULL starts a new archive,
 * whose `id` is to be set before the first block. Free the layout whatever the result. */
bool layout_start(solid_layout *self, output *out, solid_index *base, failure *why);
void layout_free(solid_layout *self);

/* Takes over a block's payload, and leaves a spare buffer in its place. Blocks may come in any
 * order, but by the commit no number may be missing. The label's name must outlive the layout. */
bool layout_add_block(solid_layout *self, const record_header *header, const block_label *label,
                      buffer *payload, bool is_vital, failure *why);

/* For a new archive on a seekable output, whose key slots have changed in place before its first
 * commit is prepared. */
bool layout_rewrite_head(solid_layout *self, failure *why);

/* Writes all that is left of the version except its tail. */
bool layout_prepare_commit(solid_layout *self, const version_summary *summary, extent root,
                           failure *why);
/* Writes the tail, which commits the version. An append must sync before and after this. */
bool layout_commit(solid_layout *self, failure *why);

#endif
