#include "archiver/containers/pleat/dedup/dedup.h"

#include "archiver/write/specialist.h"

#include <stdlib.h>

/* Small, so that files whose reads are interleaved are also interleaved in their blocks. */
enum { WINDOW_SIZE = SMALL_CONTENT + CHUNK_MAX };

_Static_assert((size_t)SMALL_CONTENT >= (size_t)PLEAT_HEAD_SIZE,
               "a recogniser's head must fit the window");

void dedup_start(deduplicator *self, version_store *store, content_streams *streams)
{
    *self = (deduplicator){
        .store = store, .streams = streams, .parts = {&self->known, streams, .cuts = &self->cuts}};
    known_start(&self->known, store);
    chunker_start(&self->cuts);
}

void content_writer_free(content_writer *writer)
{
    free(writer->digest);
    buffer_free(&writer->window);
    array_free(&writer->placed.extents);
}

void dedup_free(deduplicator *self)
{
    part_queue_free(&self->parts);
    known_free(&self->known);
    content_writer_free(&self->whole);
}

/* Stores chunks, and takes them off `rest`, for as long as `rest` has `least` bytes or more. */
static bool store_chunks(content_writer *writer, span *rest, size_t least, failure *why)
{
    while (rest->size >= least) {
        hashed_chunk batch[CHUNKS_PER_BATCH];
        block_stream *streams[CHUNKS_PER_BATCH];
        size_t count = 0;
        for (; count < CHUNKS_PER_BATCH && rest->size >= least; count++) {
            const size_t size = chunker_cut(&writer->dedup->cuts, *rest);
            if ((streams[count] = placement_next_stream(&writer->placed, *rest, size, why)) == NULL)
                return false;
            take_span(rest, min_size(size, streams[count]->recipe.block_size), &batch[count].bytes);
        }
        hash_chunks(batch, count);
        for (size_t i = 0; i < count; i++) {
            if (!place_chunk(&writer->placed, &batch[i], streams[i], why))
                return false;
        }
    }
    return true;
}

static void drop_from_window(buffer *window, size_t size)
{
    window->size -= size;
    memmove(window->data, window->data + size, window->size);
}

/* Queues the window's first `size` bytes. All of it goes without a copy. */
static bool queue_part(content_writer *writer, size_t size, uint32_t ends_content, failure *why)
{
    buffer *window = &writer->window;
    const queued_part part = {.name = writer->name,
                              .choice = writer->placed.choice,
                              .how = writer->route == ROUTE_SPECIALIST ? &writer->specialist : NULL,
                              .lane = writer == &writer->dedup->whole ? 0 : 1 + writer->depth,
                              .position = writer->size - window->size,
                              .is_small = size == writer->size && size <= SMALL_CONTENT,
                              .ends_content = ends_content};
    if (size == window->size)
        return part_queue_add(&writer->dedup->parts, part, window, why);
    buffer copy = {0};
    const bool ok = buffer_append(&copy, window->data, size, why) &&
                    part_queue_add(&writer->dedup->parts, part, &copy, why);
    buffer_free(&copy);
    drop_from_window(window, size);
    return ok;
}

/* Queues all but the last part of what is in the window. */
static bool queue_leading_parts(content_writer *writer, failure *why)
{
    while (writer->window.size > writer->specialist.block_size) {
        if (!queue_part(writer, writer->specialist.block_size, NO_CONTENT, why))
            return false;
    }
    return true;
}

bool dedup_take_ordinary_route(content_writer *writer, failure *why)
{
    writer->route = ROUTE_ORDINARY;
    return part_queue_drain(&writer->dedup->parts, why);
}

static bool is_recognised(content_writer *writer, span head)
{
    const file_head file = {writer->name, head, writer->expected_size};
    if (writer->route == ROUTE_OPEN &&
        specialist_recognise(writer->placed.choice, file,
                             writer->dedup->store->settings->allowed.memory, &writer->specialist))
        writer->route = ROUTE_SPECIALIST;
    return writer->route == ROUTE_SPECIALIST;
}

static size_t window_limit(const content_writer *writer)
{
    return writer->route == ROUTE_SPECIALIST ? writer->specialist.block_size : WINDOW_SIZE;
}

/* For a full window, when more bytes are known to follow. */
static bool make_room(content_writer *writer, failure *why)
{
    buffer *window = &writer->window;
    span rest = span_of_buffer(window);
    if (is_recognised(writer, rest)) {
        const size_t part_size = writer->specialist.block_size;
        const uint64_t left = writer->expected_size - min_u64(writer->expected_size, writer->size);
        return queue_leading_parts(writer, why) &&
               (window->size < part_size || queue_part(writer, part_size, NO_CONTENT, why)) &&
               (writer->expected_size == SIZE_UNKNOWN ||
                buffer_reserve(window, min_size(part_size - window->size, left), why));
    }
    if (!dedup_take_ordinary_route(writer, why) || !store_chunks(writer, &rest, CHUNK_MAX, why))
        return false;
    drop_from_window(window, window->size - rest.size);
    return true;
}

/* The cuts depend on the content alone, and not on the portions in which it comes. */
static bool write_content(sink *base, const uint8_t *data, size_t size, failure *why)
{
    content_writer *writer = (content_writer *)base;
    buffer *window = &writer->window;
    digest_update(writer->digest, data, size);
    for (span portion = {data, size}, step = {0}; portion.size > 0; writer->size += step.size) {
        if (window->size == window_limit(writer) && !make_room(writer, why))
            return false;
        take_span(&portion, min_size(portion.size, window_limit(writer) - window->size), &step);
        if (!buffer_append(window, step.data, step.size, why))
            return false;
    }
    return true;
}

bool dedup_begin(deduplicator *self, content_writer *writer, content_head head, failure *why)
{
    if (writer->digest == NULL &&
        (writer->digest = aligned_alloc(_Alignof(digest_state), sizeof(digest_state))) == NULL)
        return fail_memory(why);
    writer->sink = (sink){write_content};
    writer->dedup = self;
    writer->name = head.name;
    writer->depth = head.depth;
    writer->expected_size = head.size;
    writer->size = writer->window.size = 0;
    writer->route = ROUTE_OPEN;
    writer->placed.known = &self->known;
    writer->placed.streams = self->streams;
    placement_begin(&writer->placed, method_plan_choose(self->store->settings->methods, head.name));
    digest_start(writer->digest);
    return true;
}

/* `rest` is the window's bytes, or all of a content that has not been through the window. */
static bool store_rest(content_writer *writer, span rest, uint32_t row, failure *why)
{
    const bool is_small = writer->size <= SMALL_CONTENT;
    /* A small file waits its turn, so that one beside each photo does not hold up the other cores.
     */
    const bool waits = is_small && writer->route == ROUTE_OPEN && writer->dedup->parts.count > 0;
    if (is_recognised(writer, rest) || waits)
        return (writer->window.size > 0 ||
                buffer_append(&writer->window, rest.data, rest.size, why)) &&
               (writer->route != ROUTE_SPECIALIST || queue_leading_parts(writer, why)) &&
               queue_part(writer, writer->window.size, row, why);
    return dedup_take_ordinary_route(writer, why) &&
           (is_small ? place_small(&writer->placed, rest, why)
                     : store_chunks(writer, &rest, 1, why)) &&
           placement_finish(&writer->placed, row, why);
}

static bool finish(content_writer *writer, span rest, const uint8_t digest[DIGEST_SIZE],
                   uint32_t *content, failure *why)
{
    deduplicator *self = writer->dedup;
    *content = NO_CONTENT;
    writer->expected_size = writer->size;
    if (writer->size == 0)
        return true;
    if (!known_find_content(&self->known, digest, MAX_HEIGHT - writer->depth, content, why))
        return false;
    if (*content == NO_CONTENT)
        return known_add_content(&self->known, digest, 0, content, why) &&
               store_rest(writer, rest, *content, why);
    store_advance(self->store, rest.size);
    return true;
}

bool dedup_end(content_writer *writer, uint32_t *content, failure *why)
{
    digest_finish(writer->digest, writer->final_digest);
    return finish(writer, span_of_buffer(&writer->window), writer->final_digest, content, why);
}

bool dedup_end_in_row(content_writer *writer, uint32_t row, failure *why)
{
    return store_rest(writer, span_of_buffer(&writer->window), row, why);
}

bool dedup_whole(deduplicator *self, content_head head, span bytes, const uint8_t *digest,
                 uint32_t *content, failure *why)
{
    content_writer *writer = &self->whole;
    if (!dedup_begin(self, writer, head, why))
        return false;
    if (digest == NULL)
        digest_of(bytes.data, bytes.size, writer->final_digest);
    writer->size = bytes.size;
    return finish(writer, bytes, digest != NULL ? digest : writer->final_digest, content, why);
}

bool dedup_flush(deduplicator *self, failure *why)
{
    return part_queue_drain(&self->parts, why) &&
           streams_close(self->streams, &self->store->cutter, why);
}
