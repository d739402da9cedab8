/* Turns a block's coded bytes back into its raw ones, with whichever plugin its label names. */
#ifndef PLEAT_ARCHIVER_CONTAINERS_PLEAT_READ_BLOCK_DECODER_H
#define PLEAT_ARCHIVER_CONTAINERS_PLEAT_READ_BLOCK_DECODER_H

#include "archiver/codecs/coder/coder.h"
#include "formats/pleat/index.h"

/* Each thread needs its own. */
typedef struct plugin_decoder {
    block_decoder decoder;
    registry *codecs;
    coder coder;
    buffer payload;
} plugin_decoder;

plugin_decoder plugin_decoder_start(registry *codecs, uint64_t memory_limit);
void plugin_decoder_free(plugin_decoder *self);

/* Reads, checks and decodes a block, in place of what `raw` holds. */
bool plugin_decoder_read(plugin_decoder *self, solid_file *file, uint32_t number,
                         const block_row *row, buffer *raw, failure *why);

/* NULL, with a failure that names the missing plugin. */
const pleat_codec *codec_of_label(registry *codecs, const block_label *label, failure *why);

#endif
