/* An indexed entry, decoded on every core.
 *
 * The index is only a hint. A piece counts if it decodes with no history, has the CRC that the
 * index gives, and ends just where the index says. By induction, all such pieces from the start are
 * what a decoder in sequence would give. At the first other, that decoder takes over. */
#include "archiver/containers/zip/unpack_job.h"

static bool wants_all(const entry_request *request)
{
    return request->first == 0 && request->end >= request->entry->size;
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
    zip_item *item = job->items;
    const entry_request *request = &item->request;
    if (!halt_check(&run->base.stop, why) ||
        (part->is_first && (open->to = run_open(&run->base, worker, request, why)) == NULL))
        return false;
    if (!part->is_decoded || !joins_up(open, job, part)) {
        open->is_over = true;
        delivery route;
        delivery_start(&route, request, open->to, NULL);
        route.first = max_u64(request->first, part->place.raw_offset);
        return unpack_entry_into(run, worker, item, &route, why);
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
    if (open->to != NULL && !run_close(&run->base, open->to, is_sound, &why) && is_sound)
        open->outcome = why;
    if (open->outcome.kind != FAILURE_NONE)
        job->items->outcome = open->outcome;
}

void pieces_deliver(unpacker *run, unsigned worker, unpack_job *job)
{
    for (size_t i = 0; i < job->piece_count; i++)
        deliver_piece(run, worker, job, &job->pieces[i]);
}
