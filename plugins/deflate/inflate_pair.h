/* Decodes the symbols of two streams in one loop. It exists only where HAVE_TUNED_TARGET, needs a
 * tuned processor, and knows no Deflate64. */
#ifndef PLEAT_DEFLATE_INFLATE_PAIR_H
#define PLEAT_DEFLATE_INFLATE_PAIR_H

#include "plugins/deflate/inflate.h"

/* Whether a block's symbols come next, and both buffers are far from their ends. */
bool inflate_can_pair(const inflater *state);

/* Like inflate_fast(), for two streams that can pair and whose tables are an array of two. Returns
 * the index of the stream that stopped it. */
size_t inflate_pair(inflater *first, inflater *second);

#endif
