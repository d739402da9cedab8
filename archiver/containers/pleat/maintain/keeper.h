/* Takes the contents that the kept versions need into a new archive, with all their parts.
 *
 * Most are moved as they are. One is read out and packed anew where the mover asks for that, or
 * where an unwrapper recognises it and the archive is from before there were any. If the user names
 * methods, every entry's content is read out, as if it were a file that is being added. */
#ifndef PLEAT_ARCHIVER_CONTAINERS_PLEAT_MAINTAIN_KEEPER_H
#define PLEAT_ARCHIVER_CONTAINERS_PLEAT_MAINTAIN_KEEPER_H

#include "archiver/containers/pleat/maintain/mover.h"
#include "archiver/containers/pleat/read/row_reader.h"
#include "archiver/containers/pleat/unwrap/content_store.h"
#include "archiver/containers/version_calls.h"

typedef struct content_keeper {
    solid_index *old;
    version_store *store;
    const pack_settings *settings;
    bool repacks_all;
    struct content_fate *fates; /* for each row of the old archive */
    uint32_t count;
    ARRAY(struct content_fate *) order; /* the wanted ones, in the order in which they are taken */
    size_t taken;
    old_content digests;
    bool has_computed_digests;
    block_mover mover;
    extent_list extents;
    ARRAY(content_slice) slices;
    /* These are for the contents that are packed anew. */
    row_reader reader;
    content_streams streams;
    content_store contents; /* the caller starts it, after keeper_plan() and the store */
    intake_writer writer;
} content_keeper;

/* The struct must not move. Free it after the store, whatever the result; a zeroed one too. */
bool keeper_start(content_keeper *self, solid_index *old, version_store *store,
                  const pack_settings *settings, const compact_rules *rules, failure *why);
void keeper_free(content_keeper *self);

/* Call it for every entry of every version that stays, which count from 1, oldest first. Then
 * keeper_plan() gives the memory that a new block needs. */
bool keeper_want(content_keeper *self, const solid_entry *row, uint32_t version, failure *why);
bool keeper_plan(content_keeper *self, volumes *old_file, memory_need *need, uint64_t *total_size,
                 failure *why);

/* Stores the contents that this version is the first to need, and closes their blocks. Call it
 * for each version in turn. */
bool keeper_move(content_keeper *self, uint32_t version, failure *why);
bool keeper_move_chunks(content_keeper *self, failure *why);
/* The new row for an entry's content, or NO_CONTENT for that. */
uint32_t keeper_new_number(const content_keeper *self, uint32_t number);

#endif
