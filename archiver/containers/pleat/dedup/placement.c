#include "archiver/containers/pleat/dedup/placement.h"

/* A large file may hold both text and compressed data, so it is probed again and again. */
enum { CHUNKS_PER_PROBE = 4 };

void hash_chunks(hashed_chunk *batch, size_t count)
{
    digest_task tasks[CHUNKS_PER_BATCH];
    for (size_t i = 0; i < count; i++)
        tasks[i] = (digest_task){batch[i].bytes, batch[i].digest};
    digest_each(tasks, count);
}

void placement_begin(placement *self, const method_choice *choice)
{
    self->choice = choice;
    self->extents.count = 0;
    self->size = self->chunk_count = 0;
}

static bool advance(placement *self, extent where, failure *why)
{
    self->size += where.length;
    return extents_append(&self->extents, where, why);
}

/* A small file spans blocks only where it is larger than one. */
bool place_small(placement *self, span bytes, failure *why)
{
    block_stream *stream =
        streams_find(self->streams, self->choice, kind_of_data(bytes, kind_of_head(bytes)), why);
    for (span part; stream != NULL && bytes.size > 0;) {
        extent where;
        take_span(&bytes, min_size(bytes.size, stream->recipe.block_size), &part);
        if (!store_put(self->known->store, stream, part, self->size, &where, why) ||
            !advance(self, where, why))
            return false;
    }
    return stream != NULL;
}

block_stream *placement_next_stream(placement *self, span rest, size_t size, failure *why)
{
    if (self->chunk_count == 0)
        self->head_kind = kind_of_head((span){rest.data, min_size(rest.size, CHUNK_MAX)});
    if (self->chunk_count++ % CHUNKS_PER_PROBE == 0)
        self->stream = streams_find(self->streams, self->choice,
                                    kind_of_data((span){rest.data, size}, self->head_kind), why);
    return self->stream;
}

bool place_chunk(placement *self, const hashed_chunk *chunk, block_stream *stream, failure *why)
{
    version_store *store = self->known->store;
    extent where;
    if (!known_find_chunk(self->known, chunk->digest, &where, why))
        return false;
    if (where.length == 0)
        return store_put(store, stream, chunk->bytes, self->size, &where, why) &&
               known_add_chunk(self->known, chunk->digest, where, why) && advance(self, where, why);
    /* New bytes count as progress when their block is written, and known ones at once. */
    store_advance(store, chunk->bytes.size);
    return (where.length == chunk->bytes.size || fail_index(why, "a chunk has the wrong size")) &&
           advance(self, where, why);
}

bool placement_finish(const placement *self, uint32_t row, failure *why)
{
    return index_builder_place_content(&self->known->store->index, row, self->extents.items,
                                       self->extents.count, why);
}
