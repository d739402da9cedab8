/* Moves the bytes of an old archive that are still wanted into a new one. A large block that is
 * wanted whole is copied as it is. Of the others, the wanted parts are gathered into new blocks of
 * the same method, so nothing that was deleted stays behind. A scattered file's parts are gathered
 * in the order in which it is read.
 *
 * What is left of a specialist's block, such as a photo without its old tags, is no file of that
 * specialist's kind. So a content that lies in such a block is read out, to be packed anew. */
#ifndef PLEAT_ARCHIVER_CONTAINERS_PLEAT_MAINTAIN_MOVER_H
#define PLEAT_ARCHIVER_CONTAINERS_PLEAT_MAINTAIN_MOVER_H

#include "archiver/containers/pleat/write/store.h"
#include "archiver/read/indexed/content_reader.h"

typedef struct block_mover {
    solid_index *from;
    version_store *to;
    const pack_settings *settings;
    /* For a dry run: a short stand-in takes the place of a block that is copied, which is not read.
     * `skipped_size` adds up the difference. */
    bool skips_copies;
    uint64_t skipped_size;
    ARRAY(struct wanted_run) runs; /* once they are merged, sorted and apart from each other */
    ARRAY(struct mover_stream) streams;
    /* For reading the old blocks. The map's one content has an extent for each run. */
    unpack_settings reading;
    content_map map;
    decoded_pages pages;
    content_reader reader;
    buffer raw;
} block_mover;

/* Set the first four fields, and zero the rest. The struct must not move. */
void mover_free(block_mover *self);

/* Call mover_want() for every extent that is to stay, and then mover_plan(), which gives the memory
 * that a new block needs. */
bool mover_want(block_mover *self, extent where, failure *why);
bool mover_plan(block_mover *self, volumes *old_file, memory_need *need, uint64_t *total_size,
                failure *why);

/* After mover_plan(): whether the content has to be read with mover_pour(), and not moved. That
 * also holds for one that shares bytes with such a content, once that has been asked about, since
 * they would else be stored twice. Ask before any content is moved. */
bool mover_must_repack(block_mover *self, const content_row *content);
bool mover_pour(block_mover *self, const content_row *content, sink *to, failure *why);

/* Moves what is left to move of a wanted content, and replaces `moved` by its new extents. */
bool mover_move(block_mover *self, const content_row *content, extent_list *moved, failure *why);
/* False unless all of the extent has been moved. */
bool mover_find(const block_mover *self, extent old, extent *moved);
bool mover_close_blocks(block_mover *self, failure *why);

#endif
