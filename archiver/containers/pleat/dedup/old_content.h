/* Looks into the blocks of an archive that is being updated or compacted. */
#ifndef PLEAT_ARCHIVER_CONTAINERS_PLEAT_DEDUP_OLD_CONTENT_H
#define PLEAT_ARCHIVER_CONTAINERS_PLEAT_DEDUP_OLD_CONTENT_H

#include "archiver/containers/pleat/read/block_decoder.h"
#include "archiver/write/settings.h"

typedef struct old_content {
    solid_index *index;
    const pack_settings *settings;
    plugin_decoder decoder;
    uint8_t *verdicts;                /* a block_verdict for each block; NULL until one is needed */
    struct row_verdict *row_verdicts; /* the same for each row of contents */
    text_list proven; /* the unwrappers from elsewhere that have rebuilt a content of the archive */
    buffer raw;
    uint32_t raw_block; /* the number of the block that `raw` holds, unless `raw` is empty */
    bool has_warned;
} old_content;

old_content old_content_start(solid_index *index, const pack_settings *settings);
void old_content_free(old_content *self);

/* Both calls set `is_usable` to whether a new file may depend on the chunk, or on the row of the
 * contents: their blocks are sound, and this machine can decode them. Each block is judged once. */
bool old_chunk_is_usable(old_content *self, const chunk_row *chunk, bool *is_usable, failure *why);
bool old_content_is_usable(old_content *self, uint32_t number, bool *is_usable, failure *why);
/* For a row that has been found usable. */
unsigned old_content_height(const old_content *self, uint32_t number);

/* Judges a failure to read part of the old archive. If the archive or a missing plugin is to blame,
 * this warns, once, and returns true: the update goes on without that part. */
bool old_content_tolerate(old_content *self, const failure *why);

/* Computes a content's digest by decoding its blocks, for when the recorded digest is lost. */
bool old_content_digest(old_content *self, uint32_t number, uint8_t digest[DIGEST_SIZE],
                        failure *why);

#endif
