#include "archiver/containers/pleat/unwrap/intake.h"

#include "archiver/containers/pleat/unwrap/recognition.h"

enum {
    /* A file that grows by more than this, with those around it, would cost far more time than its
     * size warrants, and has little left to gain. */
    ABSURD_EXPANSION = 512,
    /* An entry may begin with so many such bytes, as the image of a disk does. */
    SPARE_ROOM = 64 << 20,
    SMALL_ROOM = 1 << 20,
    WINDOW_PARTS = 2,
    /* After so much other content, the unwrappers' memory is left to the blocks. */
    IDLE_SIZE = 8 << 20
};

file_context context_of_entry(const intake *self, const char *name)
{
    return (file_context){name, method_plan_choose(self->dedup->store->settings->methods, name),
                          .expansion = 1};
}

void intake_writer_free(intake_writer *writer)
{
    content_writer_free(&writer->plain);
    buffer_free(&writer->window);
}

bool intake_drain(intake *self, failure *why)
{
    for (unsigned depth = 0; depth < MAX_HEIGHT; depth++) {
        if (!segment_queue_drain(&self[depth].queue, why))
            return false;
    }
    segment_workers_rest(self->queue.workers);
    return true;
}

/* Call it before any of the content is stored, so that its bytes stay together. */
static bool note_plain(intake *self, uint64_t size, failure *why)
{
    self->plain_size += min_u64(size, IDLE_SIZE);
    return self->depth > 0 || self->plain_size < IDLE_SIZE || intake_drain(self, why);
}

static bool recognise(const intake *self, cut_progress *progress, span head, uint64_t size)
{
    progress->unwrapper = choose_unwrapper(
        progress->file.choice, (file_head){progress->file.name, head, size}, self->depth,
        progress->file.lacks_start, self->queue.workers->allowed.memory, &progress->recognised);
    return progress->unwrapper != NULL;
}

static size_t window_size(const cut_progress *progress)
{
    return (size_t)WINDOW_PARTS * progress->recognised.part_size;
}

bool intake_cuts_early(const intake *self, file_context file, span head, uint64_t size)
{
    cut_progress progress = {.file = file};
    return recognise(self, &progress, head, size) && size > window_size(&progress);
}

/* An entry may have `spare` bytes of room, whatever its size. */
static bool is_absurd(const intake *self, const cut_progress *progress, uint64_t room,
                      uint64_t raw_size, uint64_t spare)
{
    return room > raw_size * ABSURD_EXPANSION / progress->file.expansion &&
           (self->depth > 0 || room > spare);
}

/* Sets `size` to that of the next segment. Its cut has none if it is to stay as it is. */
static void cut_next(intake *self, cut_progress *progress, span rest, segment_cut *cut,
                     size_t *size)
{
    coder *worker = &self->queue.workers->coders.items->coder;
    failure fault;
    *cut = (segment_cut){0};
    worker->entry_name = progress->file.name;
    if (!progress->has_stopped && !coder_cut(worker, &self->cutter, rest, cut, &fault))
        plugin_drops_out(progress->unwrapper->fault, progress->file.name, &fault);
    worker->entry_name = NULL;
    *size = cut->raw_size > 0 ? cut->raw_size : min_size(rest.size, progress->recognised.part_size);
    progress->raw_size += *size;
    progress->room += cut->room;
    progress->has_stopped = cut->raw_size == 0 || is_absurd(self, progress, progress->room,
                                                            progress->raw_size, SPARE_ROOM);
    if (progress->has_stopped ||
        (!progress->has_unwrapped &&
         is_absurd(self, progress, cut->room, *size, progress->raw_size == *size ? SMALL_ROOM : 0)))
        *cut = (segment_cut){0};
    progress->has_unwrapped |= cut->raw_size > 0;
}

/* Takes segments off `rest`: all of it if it ends a row of contents, and else until no more than a
 * part is left. */
static bool queue_segments(intake *self, cut_progress *progress, span *rest, uint32_t ends_content,
                           failure *why)
{
    if (progress->raw_size == 0 &&
        !(segment_queue_start(&self->queue, progress->unwrapper, why) &&
          file_cutter_start(&self->cutter, progress->unwrapper, &progress->recognised, why)))
        return false;
    self->plain_size = 0;
    while (rest->size > (ends_content != NO_CONTENT ? 0 : progress->recognised.part_size)) {
        segment_job job = {progress->file, progress->unwrapper, self->depth,
                           .is_first = progress->raw_size == 0};
        span raw = {0};
        cut_next(self, progress, *rest, &job.cut, &raw.size);
        take_span(rest, raw.size, &raw);
        job.ends_content = rest->size == 0 ? ends_content : NO_CONTENT;
        if (!segment_queue_add(&self->queue, job, raw, why))
            return false;
    }
    return true;
}

static bool finish(intake *self, cut_progress *progress, span rest, const uint8_t *digest,
                   uint32_t *content, failure *why)
{
    known_content *known = &self->dedup->known;
    const unsigned max_height = MAX_HEIGHT - self->depth;
    if (!known_find_content(known, digest, max_height, content, why))
        return false;
    if (*content == NO_CONTENT)
        return known_add_content(known, digest, max_height, content, why) &&
               queue_segments(self, progress, &rest, *content, why);
    store_advance(known->store, rest.size);
    return true;
}

static bool choose_route(intake_writer *writer, uint64_t size, failure *why)
{
    const span head = span_of_buffer(&writer->window);
    content_writer *plain = &writer->plain;
    if (recognise(writer->owner, &writer->progress, head, size)) {
        writer->route = INTAKE_UNWRAP;
        digest_update(plain->digest, head.data, head.size);
        return true;
    }
    writer->route = INTAKE_PLAIN;
    return note_plain(writer->owner, size, why) &&
           plain->sink.write(&plain->sink, head.data, head.size, why);
}

static size_t window_limit(const intake_writer *writer)
{
    return writer->route == INTAKE_OPEN ? PLEAT_HEAD_SIZE : window_size(&writer->progress);
}

/* For a full window, when more bytes are known to follow. */
static bool make_room(intake_writer *writer, failure *why)
{
    buffer *window = &writer->window;
    span rest = span_of_buffer(window);
    if (writer->route == INTAKE_OPEN)
        return choose_route(writer, writer->plain.expected_size, why);
    if (!queue_segments(writer->owner, &writer->progress, &rest, NO_CONTENT, why))
        return false;
    memmove(window->data, rest.data, rest.size);
    window->size = rest.size;
    return true;
}

static bool write_content(sink *base, const uint8_t *data, size_t size, failure *why)
{
    intake_writer *writer = (intake_writer *)base;
    content_writer *plain = &writer->plain;
    buffer *window = &writer->window;
    span rest = {data, size};
    writer->size += size;
    while (rest.size > 0 && writer->route != INTAKE_PLAIN) {
        if (window->size >= window_limit(writer)) {
            if (!make_room(writer, why))
                return false;
            continue;
        }
        span step;
        take_span(&rest, min_size(rest.size, window_limit(writer) - window->size), &step);
        if (!buffer_append(window, step.data, step.size, why))
            return false;
        if (writer->route == INTAKE_UNWRAP)
            digest_update(plain->digest, step.data, step.size);
    }
    return rest.size == 0 || plain->sink.write(&plain->sink, rest.data, rest.size, why);
}

bool intake_begin(intake *self, intake_writer *writer, file_context file, uint64_t size,
                  failure *why)
{
    writer->sink = (sink){write_content};
    writer->owner = self;
    writer->route = file.choice->unwrapper_count > 0 ? INTAKE_OPEN : INTAKE_PLAIN;
    writer->size = writer->window.size = 0;
    writer->progress = (cut_progress){.file = file};
    return dedup_begin(self->dedup, &writer->plain, (content_head){file.name, size, self->depth},
                       why);
}

bool intake_end(intake_writer *writer, uint32_t *content, failure *why)
{
    content_writer *plain = &writer->plain;
    if (writer->route == INTAKE_OPEN && !choose_route(writer, writer->window.size, why))
        return false;
    if (writer->route == INTAKE_PLAIN)
        return dedup_end(plain, content, why);
    digest_finish(plain->digest, plain->final_digest);
    return finish(writer->owner, &writer->progress, span_of_buffer(&writer->window),
                  plain->final_digest, content, why);
}

bool intake_whole(intake *self, file_context file, span bytes, const uint8_t *digest,
                  uint32_t *content, failure *why)
{
    cut_progress progress = {.file = file};
    if (!recognise(self, &progress, bytes, bytes.size))
        return note_plain(self, bytes.size, why) &&
               dedup_whole(self->dedup, (content_head){file.name, bytes.size, self->depth}, bytes,
                           digest, content, why);
    uint8_t computed[DIGEST_SIZE];
    if (digest == NULL)
        digest_of(bytes.data, bytes.size, computed);
    return finish(self, &progress, bytes, digest != NULL ? digest : computed, content, why);
}
