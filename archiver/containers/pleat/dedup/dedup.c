#include "archiver/containers/pleat/dedup/dedup.h"

#include <stdlib.h>

enum {
    /* Small, so that files whose reads are interleaved are also interleaved in their blocks. */
    WINDOW_SIZE = SMALL_CONTENT + CHUNK_MAX,
    /* A large file may hold both text and compressed data, so it is probed again and again. */
    CHUNKS_PER_PROBE = 4,
    /* Chunks are hashed together, since several share the lanes of a vector. */
    CHUNKS_PER_BATCH = 16
};

/* A chunk that has been cut, and is not yet stored. */
typedef struct pending_chunk {
    span bytes;
    block_stream *stream;
    uint8_t digest[DIGEST_SIZE];
} pending_chunk;

/* Loads the old digests of chunks or contents, with which their rows begin. Of two rows with one
 * digest the later counts, since it was written because the earlier was unusable. */
static bool load_old(deduplicator *self, known_digests *known, table_kind kind, failure *why)
{
    solid_index *base = self->store->base;
    const uint32_t count =
        base != NULL && !known->has_old ? solid_index_table(base, kind)->rows : 0;
    known->has_old = true;
    for (uint32_t row = 0; row < count; row++) {
        const char *digest = solid_index_row(base, kind, row, why);
        if (digest == NULL ? !old_content_tolerate(&self->old, why)
                           : !name_table_set(&known->rows, digest, DIGEST_SIZE, row, why))
            return false;
    }
    return true;
}

static const uint32_t *look_up(const known_digests *known, const uint8_t digest[DIGEST_SIZE])
{
    return name_table_find(&known->rows, (const char *)digest, DIGEST_SIZE);
}

static bool remember(deduplicator *self, known_digests *known, const uint8_t digest[DIGEST_SIZE],
                     uint32_t row, failure *why)
{
    const char *key = arena_copy(&self->keys, digest, DIGEST_SIZE, why);
    return key != NULL && name_table_set(&known->rows, key, DIGEST_SIZE, row, why);
}

/* New bytes count as progress when their block is written, and known ones at once. */
static void count_known(const deduplicator *self, size_t size)
{
    report_advance(self->store->settings->log, size);
}

static bool is_old_row(const deduplicator *self, table_kind kind, uint32_t row)
{
    return self->store->base != NULL && row < solid_index_table(self->store->base, kind)->rows;
}

/* Sets `chunk->where`, if the archive has the chunk in a block that can be relied on. */
static bool find_chunk(deduplicator *self, chunk_row *chunk, bool *is_found, failure *why)
{
    const uint32_t *row = look_up(&self->chunks, chunk->digest);
    *is_found = row != NULL;
    if (row == NULL)
        return true;
    const bool is_old = is_old_row(self, TABLE_CHUNKS, *row);
    const chunk_row *known =
        is_old ? solid_index_row(self->store->base, TABLE_CHUNKS, *row, why)
               : table_builder_row(&self->store->index.tables[TABLE_CHUNKS], *row);
    if (known == NULL)
        return false;
    chunk->where = known->where;
    return !is_old || old_chunk_is_usable(&self->old, known, is_found, why);
}

static bool store_chunk(content_writer *writer, const pending_chunk *pending, failure *why)
{
    deduplicator *self = writer->dedup;
    const span bytes = pending->bytes;
    const uint64_t position = writer->cut_size;
    writer->cut_size += bytes.size;
    chunk_row chunk;
    memcpy(chunk.digest, pending->digest, DIGEST_SIZE);
    bool is_found;
    if (!find_chunk(self, &chunk, &is_found, why))
        return false;
    if (is_found) {
        count_known(self, bytes.size);
        return (chunk.where.length == bytes.size ||
                fail_index(why, "a chunk has the wrong size")) &&
               extents_append(&writer->extents, chunk.where, why);
    }
    index_builder *index = &self->store->index;
    const uint32_t row = table_builder_count(&index->tables[TABLE_CHUNKS]);
    return store_put(self->store, pending->stream, bytes, position, &chunk.where, why) &&
           index_builder_add_chunk(index, &chunk, why) &&
           remember(self, &self->chunks, chunk.digest, row, why) &&
           extents_append(&writer->extents, chunk.where, why);
}

/* Takes the first chunk off `rest`, and finds the stream for it. */
static bool cut_chunk(content_writer *writer, span *rest, pending_chunk *cut, failure *why)
{
    deduplicator *self = writer->dedup;
    const span chunk = {rest->data, chunker_cut(&self->cuts, *rest)};
    if (writer->chunk_count == 0)
        writer->head_kind = kind_of_head((span){rest->data, min_size(rest->size, CHUNK_MAX)});
    if (writer->chunk_count++ % CHUNKS_PER_PROBE == 0 &&
        (writer->stream = streams_find(self->streams, writer->choice,
                                       kind_of_data(chunk, writer->head_kind), why)) == NULL)
        return false;
    const size_t size = min_size(chunk.size, writer->stream->recipe.block_size);
    *cut = (pending_chunk){.bytes = {rest->data, size}, .stream = writer->stream};
    *rest = (span){rest->data + size, rest->size - size};
    digest_update(writer->digest, cut->bytes.data, size);
    return true;
}

/* Stores chunks, and takes them off `rest`, for as long as `rest` has `least` bytes or more. */
static bool store_chunks(content_writer *writer, span *rest, size_t least, failure *why)
{
    deduplicator *self = writer->dedup;
    while (rest->size >= least) {
        pending_chunk batch[CHUNKS_PER_BATCH];
        digest_task tasks[CHUNKS_PER_BATCH];
        size_t count = 0;
        for (; count < CHUNKS_PER_BATCH && rest->size >= least; count++) {
            if (!cut_chunk(writer, rest, &batch[count], why))
                return false;
            tasks[count] = (digest_task){batch[count].bytes, batch[count].digest};
        }
        digest_each(tasks, count);
        if (!load_old(self, &self->chunks, TABLE_CHUNKS, why))
            return false;
        for (size_t i = 0; i < count; i++) {
            if (!store_chunk(writer, &batch[i], why))
                return false;
        }
    }
    return true;
}

/* The cuts depend on the content alone, and not on the portions in which it comes. */
static bool write_content(sink *base, const uint8_t *data, size_t size, failure *why)
{
    content_writer *writer = (content_writer *)base;
    buffer *window = &writer->window;
    writer->size += size;
    for (span portion = {data, size}, step; portion.size > 0;) {
        take_span(&portion, min_size(portion.size, WINDOW_SIZE - window->size), &step);
        if (!buffer_append(window, step.data, step.size, why))
            return false;
        if (window->size < WINDOW_SIZE)
            break;
        span rest = span_of_buffer(window);
        if (!store_chunks(writer, &rest, CHUNK_MAX, why))
            return false;
        memmove(window->data, rest.data, rest.size);
        window->size = rest.size;
    }
    return true;
}

void dedup_start(deduplicator *self, version_store *store, content_streams *streams)
{
    *self = (deduplicator){.store = store, .streams = streams};
    if (store->base != NULL)
        self->old = old_content_start(store->base, store->settings);
    chunker_start(&self->cuts);
}

void content_writer_free(content_writer *writer)
{
    free(writer->digest);
    buffer_free(&writer->window);
    array_free(&writer->extents);
}

void dedup_free(deduplicator *self)
{
    old_content_free(&self->old);
    name_table_free(&self->contents.rows);
    name_table_free(&self->chunks.rows);
    arena_free(&self->keys);
    content_writer_free(&self->whole);
}

bool dedup_begin(deduplicator *self, content_writer *writer, const char *name, failure *why)
{
    if (writer->digest == NULL &&
        (writer->digest = aligned_alloc(_Alignof(digest_state), sizeof(digest_state))) == NULL)
        return fail_memory(why);
    writer->sink = (sink){write_content};
    writer->dedup = self;
    writer->choice = method_plan_choose(self->store->settings->methods, name);
    writer->window.size = writer->extents.count = 0;
    writer->size = writer->cut_size = writer->chunk_count = 0;
    digest_start(writer->digest);
    return true;
}

/* A small file spans blocks only where it is larger than one. */
static bool store_small(content_writer *writer, span bytes, failure *why)
{
    deduplicator *self = writer->dedup;
    block_stream *stream =
        streams_find(self->streams, writer->choice, kind_of_data(bytes, kind_of_head(bytes)), why);
    for (span part; stream != NULL && bytes.size > 0;) {
        extent where;
        take_span(&bytes, min_size(bytes.size, stream->recipe.block_size), &part);
        if (!store_put(self->store, stream, part, writer->size - bytes.size - part.size, &where,
                       why) ||
            !extents_append(&writer->extents, where, why))
            return false;
    }
    return stream != NULL;
}

/* `unstored` is all of a small content, and nothing of a large one. */
static bool find_or_add_content(content_writer *writer, const uint8_t digest[DIGEST_SIZE],
                                span unstored, uint32_t *content, failure *why)
{
    deduplicator *self = writer->dedup;
    *content = NO_CONTENT;
    if (writer->size == 0)
        return true;
    if (!load_old(self, &self->contents, TABLE_DIGESTS, why))
        return false;
    const uint32_t *known = look_up(&self->contents, digest);
    bool is_found = known != NULL;
    if (is_found && is_old_row(self, TABLE_CONTENTS, *known) &&
        !old_content_is_usable(&self->old, *known, digest, &is_found, why))
        return false;
    if (is_found) {
        count_known(self, unstored.size);
        *content = *known;
        return true;
    }
    return (unstored.size == 0 || store_small(writer, unstored, why)) &&
           index_builder_add_content(&self->store->index, writer->extents.items,
                                     writer->extents.count, digest, content, why) &&
           remember(self, &self->contents, digest, *content, why);
}

/* `rest` is the end of the content, which is all of it if it is small. */
static bool finish(content_writer *writer, span rest, uint32_t *content, failure *why)
{
    if (writer->size <= SMALL_CONTENT && rest.size > 0)
        digest_update(writer->digest, rest.data, rest.size);
    if (writer->size > SMALL_CONTENT && !store_chunks(writer, &rest, 1, why))
        return false;
    uint8_t digest[DIGEST_SIZE];
    digest_finish(writer->digest, digest);
    return find_or_add_content(writer, digest, rest, content, why);
}

bool dedup_end(content_writer *writer, uint32_t *content, failure *why)
{
    return finish(writer, span_of_buffer(&writer->window), content, why);
}

bool dedup_whole(deduplicator *self, const char *name, span bytes, const uint8_t *digest,
                 uint32_t *content, failure *why)
{
    if (!dedup_begin(self, &self->whole, name, why))
        return false;
    self->whole.size = bytes.size;
    return digest != NULL && bytes.size <= SMALL_CONTENT
               ? find_or_add_content(&self->whole, digest, bytes, content, why)
               : finish(&self->whole, bytes, content, why);
}
