/* Moves the bytes of an old archive that are still wanted into a new one. A large block that is
 * wanted whole is copied as it is. Of the others, the wanted parts are gathered into new blocks of
 * the same method, so nothing that was deleted stays behind. */
#ifndef PLEAT_ARCHIVER_CONTAINERS_PLEAT_MAINTAIN_MOVER_H
#define PLEAT_ARCHIVER_CONTAINERS_PLEAT_MAINTAIN_MOVER_H

#include "archiver/containers/pleat/read/block_decoder.h"
#include "archiver/containers/pleat/write/store.h"

typedef struct block_mover {
    solid_index *from;
    version_store *to;
    const pack_settings *settings;
    plugin_decoder decoder;
    ARRAY(struct wanted_run) runs; /* once they are merged, sorted and apart from each other */
    ARRAY(struct mover_stream) streams;
    buffer raw;
} block_mover;

void mover_start(block_mover *self, solid_index *from, version_store *to,
                 const pack_settings *settings);
void mover_free(block_mover *self);

/* Call mover_want() for every extent that is to stay, and then mover_plan(), which gives the memory
 * that a new block needs. */
bool mover_want(block_mover *self, extent where, failure *why);
bool mover_plan(block_mover *self, memory_need *need, uint64_t *total_size, failure *why);

/* Gives the new place of a wanted extent, after moving its block if that has not happened yet. */
bool mover_move(block_mover *self, extent old, extent *moved, failure *why);
/* False unless all of the extent has been moved. */
bool mover_find(const block_mover *self, extent old, extent *moved);
bool mover_close_blocks(block_mover *self, failure *why);

#endif
