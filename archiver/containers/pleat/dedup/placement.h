/* The ordinary way of a content into solid blocks: each small file, and each new chunk of a large
 * one, goes to the stream for its kind. */
#ifndef PLEAT_ARCHIVER_CONTAINERS_PLEAT_DEDUP_PLACEMENT_H
#define PLEAT_ARCHIVER_CONTAINERS_PLEAT_DEDUP_PLACEMENT_H

#include "archiver/containers/pleat/dedup/chunker.h"
#include "archiver/containers/pleat/dedup/known.h"

/* Content up to this size is not cut into chunks. */
enum { SMALL_CONTENT = 512 << 10 };

/* A chunk that has been cut and hashed. */
typedef struct hashed_chunk {
    span bytes;
    uint8_t digest[DIGEST_SIZE];
} hashed_chunk;

/* Chunks are hashed in batches of up to this many, since several share the lanes of a vector. */
enum { CHUNKS_PER_BATCH = 16 };

void hash_chunks(hashed_chunk *batch, size_t count);

/* One content, of which the first `size` bytes have their places. */
typedef struct placement {
    known_content *known;
    content_streams *streams;
    const method_choice *choice;
    extent_list extents;
    uint64_t size;
    uint64_t chunk_count;
    content_kind head_kind;
    block_stream *stream; /* of the latest chunk */
} placement;

/* Starts anew, with the same `known` and `streams`. */
void placement_begin(placement *self, const method_choice *choice);

/* Places all of a small content. */
bool place_small(placement *self, span bytes, failure *why);

/* Finds the stream for the next chunk, which is the first `size` bytes of `rest`; or NULL. */
block_stream *placement_next_stream(placement *self, span rest, size_t size, failure *why);

/* Places the next chunk: where the archive has it already, or else in the stream. */
bool place_chunk(placement *self, const hashed_chunk *chunk, block_stream *stream, failure *why);

/* Makes the extents those of a row of contents. */
bool placement_finish(const placement *self, uint32_t row, failure *why);

#endif
