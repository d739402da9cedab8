/* Drives a consumer from a ZIP file: plans the threads, and cuts the entries into jobs. No two
 * entries share any bytes, so this needs no store, and is faster than the indexed engine. */
#include "archiver/containers/zip/unpack_job.h"

#include <stdlib.h>

enum { MIN_BATCH_BYTES = 64 << 10, BATCHES_PER_THREAD = 16 };
enum { MAX_PAIRED_PIECE = 2 << 20, PAIRS_PER_THREAD = 4 };

static void decode_stage(void *context, void *job_memory, unsigned worker)
{
    unpacker *run = context;
    unpack_job *job = job_memory;
    if (job->count == 0 && !halt_is_raised(&run->base.stop))
        entry_decode_pieces(&run->workers[worker], job->items, job->pieces, job->piece_count);
    else if (job->count > 0 && !run->base.to->is_ordered)
        unpack_batch(run, worker, job);
}

static void digest_stage(void *context, void *job, unsigned worker)
{
    (void)worker;
    if (((unpack_job *)job)->count == 0)
        pieces_digest(context, job);
}

static void deliver_stage(void *context, void *job_memory, unsigned worker)
{
    unpacker *run = context;
    unpack_job *job = job_memory;
    if (job->count == 0)
        pieces_deliver(run, worker, job);
    else if (run->base.to->is_ordered)
        unpack_batch(run, worker, job);
    const size_t finished = job->count > 0 ? job->count : job->pieces[job->piece_count - 1].is_last;
    for (zip_item *item = job->items; item < job->items + finished; item++)
        run_finish_entry(&run->base, item->request.entry, &item->outcome);
}

static void submit_batch(unpacker *run)
{
    if (run->batch != NULL)
        pipeline_submit(run->line);
    run->batch = NULL;
}

static void drain(unpack_run *base)
{
    submit_batch((unpacker *)base);
    pipeline_drain(((unpacker *)base)->line);
}

static void add_to_batch(unpacker *run, const zip_item *item)
{
    /* A long entry goes alone, so that what follows it need not wait. */
    if (item->request.entry->size >= run->batch_bytes)
        submit_batch(run);
    if (run->batch == NULL) {
        run->batch = pipeline_claim(run->line);
        run->batch->count = 0;
        run->batch->bytes = 0;
    }
    unpack_job *job = run->batch;
    job->items[job->count++] = *item;
    job->bytes += item->request.entry->size;
    if (job->count == UNPACK_BATCH_ITEMS || job->bytes >= run->batch_bytes ||
        run->base.to->is_ordered)
        submit_batch(run);
}

/* A codec may decode two pieces faster together, but all threads must still have jobs. */
static size_t pieces_per_job(const pleat_codec *codec, const piece_index *index, uint64_t wanted,
                             unsigned threads)
{
    const bool pairs =
        codec_decodes_batches(codec) && index->piece_size <= MAX_PAIRED_PIECE &&
        wanted / index->piece_size / MAX_JOB_PIECES >= PAIRS_PER_THREAD * (threads - (uint64_t)1);
    return pairs ? MAX_JOB_PIECES : 1;
}

/* Returns false, having submitted nothing, if the entry cannot go as pieces. */
static bool submit_pieces(unpacker *run, zip_item *item)
{
    piece_index index;
    failure why;
    const entry_request *request = &item->request;
    const uint64_t end = min_u64(request->end, request->entry->size);
    if (item->codec == NULL || request->first >= end ||
        !zip_open_index(member_of(item), item->codec, run->base.settings->allowed.memory, &index) ||
        !zip_seek_payload(member_of(item), &run->workers[0].in, &item->outcome, &why))
        return false;
    const uint64_t payload = input_position(&run->workers[0].in);
    submit_batch(run);
    const size_t per_job = pieces_per_job(item->codec, &index, end - request->first, run->threads);
    unpack_job *job = NULL;
    for (bool is_last = false; !is_last && piece_index_next(&index);) {
        const uint64_t piece_end = index.piece.raw_offset + index.piece.raw_size;
        if (piece_end <= request->first)
            continue;
        if (job == NULL) {
            job = pipeline_claim(run->line);
            job->count = 0;
            job->piece_count = 0;
            job->items[0] = *item;
        }
        unpack_piece *part = &job->pieces[job->piece_count++];
        part->is_decoded = false;
        part->place = index.piece;
        part->place.coded_offset += payload;
        part->is_first = index.piece.raw_offset <= request->first;
        part->is_last = is_last = piece_end >= end || halt_is_raised(&run->base.stop);
        if (is_last || job->piece_count == per_job) {
            pipeline_submit(run->line);
            job = NULL;
        }
    }
    return true;
}

static bool has_payload(const entry *described)
{
    return described->type != ENTRY_DIRECTORY &&
           (described->size > 0 || described->packed_size > 0);
}

/* The first encrypted entry tells whether the password was mistyped. */
static bool fetch_password(unpacker *run, zip_item *item, failure *why)
{
    password *secret = run->base.settings->secret;
    do {
        if (!password_get(secret, false, &item->password, why))
            return false;
        item->other_spelling = password_other_spelling(secret);
    } while (!secret->is_confirmed &&
             !zip_entry_opens_with(run->zip, member_of(item), item->password) &&
             !(item->other_spelling.size > 0 &&
               zip_entry_opens_with(run->zip, member_of(item), item->other_spelling)) &&
             password_try_again(secret));
    password_confirm(secret);
    return true;
}

static bool equip(unpacker *run, zip_item *item, failure *why)
{
    const entry *described = item->request.entry;
    if (!has_payload(described))
        return true;
    item->codec = zip_find_codec(run->base.settings->codecs, described, why);
    if (item->codec == NULL || described->cipher == CIPHER_NONE)
        return item->codec != NULL;
    return fetch_password(run, item, why);
}

static void submit_entry(unpacker *run, const zip_entry *member)
{
    zip_item item;
    item.request = request_for(&member->entry);
    item.request.may_exceed_size = member->size_may_wrap;
    item.codec = NULL;
    item.other_spelling.size = 0;
    const admission verdict = run_admit(&run->base, &item.request, &item.outcome);
    if (verdict == ADMIT_NOT)
        return;
    if (verdict == ADMIT && equip(run, &item, &item.outcome)) {
        item.outcome.kind = FAILURE_NONE;
        if (submit_pieces(run, &item))
            return;
    }
    add_to_batch(run, &item);
}

/* Without an index, a block may be as large as the codec allows. */
static void add_memory_need(unpacker *run, const zip_entry *member, memory_need *needs)
{
    failure ignored;
    const entry *described = &member->entry;
    const pleat_codec *codec =
        has_payload(described)
            ? registry_find_decoder(run->base.settings->codecs, described, &ignored)
            : NULL;
    if (codec == NULL)
        return;
    piece_index index;
    size_t piece =
        min_size(codec_uses_blocks(codec) ? codec_max_block_size(codec) : WHOLE_CONTENT_MAX,
                 described->size);
    uint64_t buffers = piece + min_u64(piece, described->packed_size);
    if (zip_open_index(member, codec, run->base.settings->allowed.memory, &index)) {
        piece = index.piece_size;
        buffers = piece * pieces_per_job(codec, &index, described->size, 1);
        needs->per_slot = max_u64(needs->per_slot, buffers);
    }
    needs->per_thread =
        max_u64(needs->per_thread, decoding_workspace(codec, max_u64(piece, 1)) + buffers);
}

/* A first pass, which applies the selection and the limits before anything is written. */
static bool plan(unpacker *run, bool *is_chosen, thread_plan *fitting, failure *why)
{
    const unpack_settings *settings = run->base.settings;
    for (size_t i = 0; selection_needs_preview(settings->chosen) && i < run->zip->count; i++)
        selection_preview(settings->chosen, &run->zip->entries[i].entry);
    memory_need needs = {0};
    for (size_t i = 0; i < run->zip->count; i++) {
        const zip_entry *member = &run->zip->entries[i];
        is_chosen[i] = selection_takes(settings->chosen, &member->entry);
        if (!is_chosen[i])
            continue;
        if (!run_count(&run->base, 1, member->entry.size, why))
            return false;
        if (settings->allowed.threads > 1)
            add_memory_need(run, member, &needs);
    }
    const uint64_t size = run->base.size;
    /* A batch may come close to twice its limit, and is held both coded and decoded. */
    if (run->base.entries > 1)
        needs.per_thread += 2 * min_u64(size, 2 * (uint64_t)UNPACK_BATCH_BYTES);
    *fitting = resources_fit(settings->allowed, needs);
    run->threads = fitting->threads;
    run->batch_bytes = size / fitting->threads / BATCHES_PER_THREAD;
    run->batch_bytes = min_u64(max_u64(run->batch_bytes, MIN_BATCH_BYTES), UNPACK_BATCH_BYTES);
    report_expect(settings->log, size);
    return true;
}

static void free_job(void *job)
{
    for (size_t i = 0; i < MAX_JOB_PIECES; i++)
        buffer_free(&((unpack_job *)job)->pieces[i].raw);
}

static bool run_pipeline(unpacker *run, const bool *is_chosen, thread_plan fitting, failure *why)
{
    const pipeline_plan stages = {
        .stages = {{decode_stage, false}, {digest_stage, true}, {deliver_stage, true}},
        .context = run,
        .threads = fitting.threads,
        .slots = fitting.slots,
        .job_size = sizeof(unpack_job),
        .free_job = free_job,
    };
    run->workers = calloc(fitting.threads, sizeof *run->workers);
    if (run->workers == NULL)
        return fail_memory(why);
    for (entry_decoder *worker = run->workers; worker < run->workers + fitting.threads; worker++)
        *worker = entry_decoder_start(run->zip, run->base.settings->allowed.memory);
    run->line = pipeline_start(&stages, why);
    const bool has_started = run->line != NULL;
    for (size_t i = 0; has_started && i < run->zip->count && !halt_is_raised(&run->base.stop);
         i++) {
        if (is_chosen[i])
            submit_entry(run, &run->zip->entries[i]);
    }
    submit_batch(run);
    pipeline_stop(run->line);
    for (entry_decoder *worker = run->workers; worker < run->workers + fitting.threads; worker++)
        entry_decoder_free(worker);
    free(run->workers);
    return has_started && halt_check(&run->base.stop, why);
}

bool unpack_zip(zip_reader *zip, const unpack_settings *settings, consumer *to, failure *why)
{
    unpacker run = {.base = {.settings = settings, .to = to, .drain = drain}, .zip = zip};
    bool *is_chosen = calloc(zip->count + 1, sizeof *is_chosen);
    if (is_chosen == NULL)
        return fail_memory(why);
    thread_plan fitting;
    const bool ok =
        plan(&run, is_chosen, &fitting, why) && run_pipeline(&run, is_chosen, fitting, why);
    free(is_chosen);
    return ok;
}
