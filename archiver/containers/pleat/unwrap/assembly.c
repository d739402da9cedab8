#include "archiver/containers/pleat/unwrap/assembly.h"

/* In a slice, these stand for the two contents that get their rows only when they end. */
#define OPEN_FILE NO_CONTENT
#define WRAPPED_BYTES (NO_CONTENT - 1)

void assembly_free(assembly *self)
{
    buffer_free(&self->name);
    array_free(&self->segments);
    array_free(&self->slices);
    intake_writer_free(&self->open.writer);
    buffer_free(&self->open.tail);
    content_writer_free(&self->wrapped);
}

static const char *name_of(const assembly *self)
{
    return (const char *)self->name.data;
}

/* What is left of a file that was never ended is dropped here. */
static bool begin_file(assembly *self, const segment_job *job, failure *why)
{
    self->name.size = self->segments.count = self->slices.count = 0;
    self->open.is_open = false;
    return buffer_append_text(&self->name, job->file.name, strlen(job->file.name), why) &&
           dedup_begin(self->inner->dedup, &self->wrapped,
                       (content_head){name_of(self), SIZE_UNKNOWN, MAX_HEIGHT}, why);
}

static void name_slices(assembly *self, size_t first, uint32_t stand_in, uint32_t row)
{
    for (content_slice *at = self->slices.items + first;
         at < self->slices.items + self->slices.count; at++)
        at->content = at->content == stand_in ? row : at->content;
}

static bool close_open_file(assembly *self, failure *why)
{
    open_file *open = &self->open;
    uint32_t row;
    if (!open->is_open)
        return true;
    open->is_open = false;
    if (!intake_end(&open->writer, &row, why))
        return false;
    name_slices(self, open->first_slice, OPEN_FILE, row);
    return true;
}

static bool add_wrapped(assembly *self, const segment_job *job, failure *why)
{
    content_writer *wrapped = &self->wrapped;
    const span raw = span_of_buffer(&job->raw);
    const content_slice slice = {WRAPPED_BYTES, wrapped->size, raw.size};
    if (self->segments.count > 0 && !array_last(&self->segments)->is_rebuilt) {
        array_last(&self->segments)->size += raw.size;
        array_last(&self->slices)->length += raw.size;
    } else if (!array_push(&self->segments, ((segment_row){.size = raw.size, .slice_count = 1}),
                           why) ||
               !array_push(&self->slices, slice, why)) {
        return false;
    }
    return close_open_file(self, why) && dedup_take_ordinary_route(wrapped, why) &&
           wrapped->sink.write(&wrapped->sink, raw.data, raw.size, why);
}

/* For a part that begins an inner file, or would go on with one that has been closed. */
static file_context inner_context(const assembly *self, const segment_job *job,
                                  const inner_part *part)
{
    const uint64_t growth = max_u64(job->apart.inner.size / job->raw.size, 1);
    return (file_context){name_of(self), job->file.choice,
                          (uint32_t)min_u64(job->file.expansion * growth, UINT32_MAX),
                          part->continues && !job->is_first};
}

/* The unwrapper's word is not taken for it, since only the bytes that it gave have been verified.
 */
static bool continues_open_file(const assembly *self, const segment_job *job)
{
    const buffer *tail = &self->open.tail;
    const size_t overlap = job->apart.overlap;
    return self->open.is_open && job->apart.continues && overlap <= tail->size &&
           memcmp(tail->data + tail->size - overlap, job->apart.inner.data, overlap) == 0;
}

/* Writes the part's bytes after the `overlap` to the open file, and fills in the part's slice. */
static bool extend_open_file(assembly *self, span bytes, size_t overlap, content_slice *slice,
                             failure *why)
{
    open_file *open = &self->open;
    const size_t kept = min_size(bytes.size, PLEAT_MAX_OVERLAP);
    *slice = (content_slice){OPEN_FILE, open->writer.size - overlap, bytes.size};
    open->tail.size = 0;
    return buffer_append(&open->tail, bytes.data + bytes.size - kept, kept, why) &&
           open->writer.sink.write(&open->writer.sink, bytes.data + overlap, bytes.size - overlap,
                                   why);
}

static bool begin_open_file(assembly *self, const segment_job *job, const inner_part *part,
                            size_t slice, failure *why)
{
    self->open.is_open = true;
    self->open.first_slice = slice;
    return intake_begin(self->inner, &self->open.writer, inner_context(self, job, part),
                        SIZE_UNKNOWN, why) &&
           extend_open_file(self, part->bytes, 0, &self->slices.items[slice], why);
}

/* An intake cuts one file at a time, so beside an open one, no other is unwrapped. */
static bool store_whole(assembly *self, const segment_job *job, const inner_part *part,
                        content_slice *slice, failure *why)
{
    const span bytes = part->bytes;
    const uint8_t *digest = part_is_whole(part) ? part->digest : NULL;
    return self->open.is_open ? dedup_whole(self->inner->dedup,
                                            (content_head){name_of(self), bytes.size, MAX_HEIGHT},
                                            bytes, digest, &slice->content, why)
                              : intake_whole(self->inner, inner_context(self, job, part), bytes,
                                             digest, &slice->content, why);
}

/* The part that goes on from the segment before comes first, and one that opens comes last. */
static bool store_parts(assembly *self, const segment_job *job, size_t first_slice, bool continues,
                        failure *why)
{
    const inner_part *parts = job->parts.items;
    content_slice *slices = self->slices.items + first_slice;
    const bool is_last = job->ends_content != NO_CONTENT;
    if ((continues && !extend_open_file(self, parts->bytes, job->apart.overlap, slices, why)) ||
        (!(continues && parts->stays_open && !is_last) && !close_open_file(self, why)))
        return false;
    const inner_part *opening = NULL;
    for (size_t i = continues; i < job->parts.count; i++) {
        if (parts[i].stays_open && !is_last)
            opening = &parts[i];
        else if (!store_whole(self, job, &parts[i], &slices[i], why))
            return false;
    }
    return opening == NULL ||
           begin_open_file(self, job, opening, first_slice + (size_t)(opening - parts), why);
}

static bool add_rebuilt(assembly *self, const segment_job *job, failure *why)
{
    deduplicator *dedup = self->inner->dedup;
    const span recipe = span_of_buffer(&job->apart.recipe);
    const size_t first = self->slices.count;
    const size_t count = 1 + job->parts.count;
    const segment_row segment = {job->raw.size, (uint32_t)count, job->crc32, true};
    if (!array_push(&self->segments, segment, why) || !array_reserve(&self->slices, count, why))
        return false;
    memset(self->slices.items + first, 0, count * sizeof(content_slice));
    self->slices.count += count;
    const bool continues = continues_open_file(self, job);
    store_count_as(dedup->store, job->raw.size,
                   recipe.size + job->apart.inner.size - (continues ? job->apart.overlap : 0));
    return dedup_whole(dedup, (content_head){name_of(self), recipe.size, MAX_HEIGHT}, recipe, NULL,
                       &self->slices.items[first].content, why) &&
           store_parts(self, job, first + 1, continues, why);
}

static bool end_file(assembly *self, const segment_job *job, failure *why)
{
    known_content *known = &self->inner->dedup->known;
    version_store *store = known->store;
    if (self->segments.count == 1 && !self->segments.items->is_rebuilt) {
        known_set_height(known, job->ends_content, 0);
        return dedup_end_in_row(&self->wrapped, job->ends_content, why);
    }
    uint32_t wrapped_row;
    if (!dedup_end(&self->wrapped, &wrapped_row, why))
        return false;
    name_slices(self, 0, WRAPPED_BYTES, wrapped_row);
    unsigned height = 0;
    FOR_EACH (slice, &self->slices)
        height = (unsigned)max_u64(height, known_height(known, slice->content) + 1);
    known_set_height(known, job->ends_content, height);
    const unwrapped_row row = {{job->unwrapper->calls->name, job->unwrapper->calls->id},
                               self->segments.items,
                               self->segments.count,
                               self->slices.items,
                               self->slices.count};
    return plugin_needs_add_unwrapper(&store->needs, job->unwrapper, why) &&
           index_builder_place_unwrapped(&store->index, job->ends_content, &row, why);
}

static bool take(segment_receiver *receiver, const segment_job *job, failure *why)
{
    assembly *self = (assembly *)receiver;
    return (!job->is_first || begin_file(self, job, why)) &&
           (job->apart.recipe.size > 0 ? add_rebuilt : add_wrapped)(self, job, why) &&
           (job->ends_content == NO_CONTENT || end_file(self, job, why));
}

void assembly_start(assembly *self, intake *inner)
{
    *self = (assembly){.receiver = {take}, .inner = inner};
}
