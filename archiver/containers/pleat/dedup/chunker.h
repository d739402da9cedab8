/* Cuts large content at places that the content itself chooses, so that an insertion changes one
 * chunk and not all that follow. This is FastCDC (Xia et al., USENIX ATC 2016), with normalised
 * chunking. The cuts are no part of the format, but new chunks match old ones only while the
 * algorithm stays the same. */
#ifndef PLEAT_ARCHIVER_CONTAINERS_PLEAT_DEDUP_CHUNKER_H
#define PLEAT_ARCHIVER_CONTAINERS_PLEAT_DEDUP_CHUNKER_H

#include "formats/base/wire.h"

enum { CHUNK_MIN = 16 << 10, CHUNK_USUAL = 64 << 10, CHUNK_MAX = 256 << 10 };

typedef struct chunker {
    uint64_t gear[256];
} chunker;

void chunker_start(chunker *self);
/* The length of the first chunk. `data` has at least CHUNK_MAX bytes, or all that is left. */
size_t chunker_cut(const chunker *self, span data);

#endif
