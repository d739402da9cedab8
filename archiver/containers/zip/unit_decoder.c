/* Each decoder is an unpacker with one worker, whose consumer writes to a sink. */
#include "archiver/containers/zip/unit_decoder.h"

#include "archiver/containers/zip/unpack_job.h"

#include <stdalign.h>
#include <stdlib.h>

typedef struct zip_decoder {
    unit_decoder base;
    sink *to;
    stream_producer producer;
    unpacker run;
    consumer consumer;
    unpack_worker worker;
    unpack_job job;
    decoder_thread thread;
} zip_decoder;

#define DECODER_OF(pointer, field) ((zip_decoder *)((char *)(pointer)-offsetof(zip_decoder, field)))

static sink *open_sink(consumer *self, unsigned worker, const entry_request *request, failure *why)
{
    (void)worker;
    (void)request;
    (void)why;
    return DECODER_OF(self, consumer)->to;
}

static bool take(consumer *self, unsigned worker, const entry_request *request, span content,
                 failure *why)
{
    sink *to = open_sink(self, worker, request, why);
    return to->write(to, content.data, content.size, why);
}

static bool close_sink(consumer *self, sink *to, bool is_sound, failure *why)
{
    (void)self;
    (void)to;
    (void)is_sound;
    (void)why;
    return true;
}

static bool select_entry(zip_decoder *self, const zip_unit *unit, failure *why)
{
    unpack_item *item = self->job.items;
    *item = (unpack_item){.request = request_for(&unit->member->entry), .codec = unit->codec};
    if (unit->member->entry.cipher == CIPHER_NONE)
        return true;
    item->other_spelling = password_other_spelling(self->run.base.settings->secret);
    return password_get(self->run.base.settings->secret, false, &item->password, why);
}

static bool write_entry(stream_producer *producer, sink *to, failure *why)
{
    zip_decoder *self = DECODER_OF(producer, producer);
    self->to = to;
    unpack_entry(&self->run, 0, self->job.items);
    *why = self->job.items->outcome;
    return why->kind == FAILURE_NONE;
}

static bool decode_piece(zip_decoder *self, const zip_unit *unit, buffer *raw, failure *why)
{
    unpack_job *job = &self->job;
    if (!zip_seek_payload(unit->member, &self->worker.in, &job->items->outcome, why))
        return false;
    unpack_piece *part = job->pieces;
    job->piece_count = 1;
    part->place = unit->piece;
    part->place.coded_offset += input_position(&self->worker.in);
    pieces_decode(&self->run, 0, job);
    if (!part->is_decoded || job->items->outcome.kind != FAILURE_NONE)
        return fail(why, FAILURE_DAMAGED, "damaged: a piece does not fit the entry's index");
    *raw = (buffer){part->raw.data, unit->piece.raw_size, part->raw.capacity};
    part->raw = (buffer){0};
    return true;
}

static bool decode(unit_decoder *base, const content_unit *whole, buffer *raw, failure *why)
{
    zip_decoder *self = (zip_decoder *)base;
    const zip_unit *unit = whole->detail;
    if (!select_entry(self, unit, why))
        return false;
    if (unit->piece.raw_size > 0)
        return decode_piece(self, unit, raw, why);
    collector gather = collector_start(raw, whole->size);
    return write_entry(&self->producer, &gather.sink, why);
}

static source *open_entry(unit_decoder *base, const content_unit *unit, failure *why)
{
    zip_decoder *self = (zip_decoder *)base;
    return select_entry(self, unit->detail, why) &&
                   decoder_thread_run(&self->thread, &self->producer,
                                      self->run.base.settings->allowed, why)
               ? &self->thread.source
               : NULL;
}

/* The unpacker gives no more than the entry's size, so this read only fetches its outcome. */
static bool finish_entry(unit_decoder *base, failure *why)
{
    source *rest = &((zip_decoder *)base)->thread.source;
    uint8_t byte;
    size_t got;
    return rest->read(rest, 0, &byte, 1, &got, why);
}

static void close_entry(unit_decoder *base)
{
    decoder_thread_stop(&((zip_decoder *)base)->thread);
}

static void free_decoder(unit_decoder *base)
{
    zip_decoder *self = (zip_decoder *)base;
    unpack_worker_free(&self->worker);
    buffer_free(&self->job.pieces->raw);
    free(self);
}

unit_decoder *zip_start_decoder(const content_map *map, failure *why)
{
    zip_decoder *self = aligned_alloc(alignof(zip_decoder), sizeof *self);
    if (self == NULL) {
        (void)fail_memory(why);
        return NULL;
    }
    memset(self, 0, sizeof *self);
    self->base = (unit_decoder){decode, open_entry, finish_entry, close_entry, free_decoder};
    self->consumer =
        (consumer){.take = take, .open = open_sink, .close = close_sink, .counts_itself = true};
    self->producer.run = write_entry;
    self->run.zip = map->archive;
    self->run.base.settings = map->settings;
    self->run.base.to = &self->consumer;
    self->run.workers = &self->worker;
    unpack_worker_start(&self->worker, map->settings, &map->file->source);
    return &self->base;
}
