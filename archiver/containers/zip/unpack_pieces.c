/* An indexed entry, decoded on every core.
 *
 * The index is only a hint. A piece counts if it decodes with no history, has the CRC that the
 * index gives, and ends just where the index says. By induction, all such pieces from the start are
 * what a decoder in sequence would give. At the first that is not, that decoder takes over.
 */
#include "archiver/containers/zip/unpack_job.h"
#include "formats/base/crc32.h"

static bool wants_all(const entry_request *request)
{
    return request->first == 0 && request->end >= request->entry->size;
}

/* The coded bytes of all of a job's pieces, which follow each other in the file. */
static bool read_coded(unpacker *run, const unpack_job *job, buffer *coded, failure *why)
{
    size_t size = 0;
    for (size_t i = 0; i < job->piece_count; i++)
        size += job->pieces[i].place.coded_size;
    coded->size = 0;
    return buffer_reserve(coded, size, why) &&
           source_read(&run->zip->file->source, job->pieces->place.coded_offset, coded->data, size,
                       why);
}

static bool keep_result(unpack_piece *part, const piece_task *task)
{
    const size_t rest = task->coded.size - task->piece.coded_size;
    if (!task->is_decoded || rest > sizeof part->after.bytes)
        return false;
    part->piece = task->piece;
    memcpy(part->after.bytes, task->coded.data + task->piece.coded_size, rest);
    part->after.length = (uint32_t)rest;
    return true;
}

static void decode(unpacker *run, unpack_worker *worker, unpack_job *job)
{
    failure ignored;
    if (!read_coded(run, job, &worker->scratch, &ignored))
        return;
    piece_task tasks[MAX_JOB_PIECES];
    const uint8_t *coded = worker->scratch.data;
    for (size_t i = 0; i < job->piece_count; i++) {
        unpack_piece *part = &job->pieces[i];
        if (!buffer_reserve(&part->raw, part->place.raw_size, &ignored))
            return;
        tasks[i] =
            (piece_task){part->piece, {coded, part->place.coded_size}, part->raw.data, false};
        coded += part->place.coded_size;
    }
    worker->coder.entry_name = job->items->request.entry->name;
    coder_decode_each(&worker->coder, job->items->codec, tasks, job->piece_count);
    for (size_t i = 0; i < job->piece_count; i++)
        job->pieces[i].is_decoded = keep_result(&job->pieces[i], &tasks[i]);
}

/* Such a piece has its job to itself. */
static void read_stored(unpacker *run, unpack_job *job)
{
    unpack_piece *part = job->pieces;
    failure ignored;
    part->is_decoded = part->place.coded_size == part->place.raw_size &&
                       read_coded(run, job, &part->raw, &ignored);
}

void pieces_decode(unpacker *run, unsigned worker, unpack_job *job)
{
    unpack_piece *const end = job->pieces + job->piece_count;
    for (unpack_piece *part = job->pieces; part < end; part++) {
        const indexed_piece *place = &part->place;
        part->piece =
            piece_of(place->raw_size, place->raw_offset == 0,
                     place->raw_offset + place->raw_size == job->items->request.entry->size);
        part->is_decoded = false;
        part->raw.size = 0;
        part->after.length = 0;
    }
    if (halt_is_raised(&run->base.stop))
        return;
    if (job->items->codec == &store_codec)
        read_stored(run, job);
    else
        decode(run, &run->workers[worker], job);
    for (unpack_piece *part = job->pieces; part < end; part++)
        part->is_decoded =
            part->is_decoded &&
            crc32_update(0, part->raw.data, part->place.raw_size) == part->place.crc32;
}

void pieces_digest(unpacker *run, unpack_job *job)
{
    if (job->items->request.entry->digest == NULL || !wants_all(&job->items->request))
        return;
    for (const unpack_piece *part = job->pieces; part < job->pieces + job->piece_count; part++) {
        if (part->is_first)
            digest_start(&run->digest);
        if (part->is_decoded)
            digest_update(&run->digest, part->raw.data, part->place.raw_size);
        if (part->is_last)
            digest_finish(&run->digest, job->digest);
    }
}

/* A joint depends on every piece before it, so for a range it has to go unchecked. */
static bool joins_up(piecewise_entry *open, const unpack_job *job, const unpack_piece *part)
{
    const method how = {.codec = job->items->codec};
    span expected;
    failure ignored;
    return !wants_all(&job->items->request) ||
           (join_piece(&how, job->items->request.entry->name, &part->piece, &open->joint, &expected,
                       &ignored) &&
            expected.size == part->after.length &&
            memcmp(expected.data, part->after.bytes, expected.size) == 0);
}

static bool deliver(unpacker *run, unsigned worker, unpack_job *job, const unpack_piece *part,
                    failure *why)
{
    piecewise_entry *open = &run->open;
    const unpack_item *item = job->items;
    const entry_request *request = &item->request;
    if (!halt_check(&run->base.stop, why) ||
        (part->is_first &&
         (open->to = run->base.to->open(run->base.to, worker, request, why)) == NULL))
        return false;
    if (!part->is_decoded || !joins_up(open, job, part)) {
        open->is_over = true;
        return unpack_entry_into(run, worker, item, open->to,
                                 max_u64(request->first, part->place.raw_offset), why);
    }
    /* The pieces' CRCs were seen to add up to the entry's when the index was opened. */
    return deliver_range(open->to, (span){part->raw.data, part->place.raw_size},
                         part->place.raw_offset, request->first, request->end, why) &&
           (!part->is_last || !wants_all(request) ||
            checksums_match(checksums_of(request->entry), request->entry->crc32, job->digest, why));
}

static void deliver_piece(unpacker *run, unsigned worker, unpack_job *job, const unpack_piece *part)
{
    piecewise_entry *open = &run->open;
    failure why;
    if (part->is_first)
        *open = (piecewise_entry){0};
    if (!open->is_over && !deliver(run, worker, job, part, &why)) {
        open->is_over = true;
        open->outcome = why;
    }
    run_advance(&run->base, part->place.raw_size);
    if (!part->is_last)
        return;
    const bool is_sound = open->outcome.kind == FAILURE_NONE;
    why = open->outcome;
    if (open->to != NULL && !run->base.to->close(run->base.to, open->to, is_sound, &why) &&
        is_sound)
        open->outcome = why;
    if (open->outcome.kind != FAILURE_NONE)
        job->items->outcome = open->outcome;
}

void pieces_deliver(unpacker *run, unsigned worker, unpack_job *job)
{
    for (size_t i = 0; i < job->piece_count; i++)
        deliver_piece(run, worker, job, &job->pieces[i]);
}
