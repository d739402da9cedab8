/* A batch of small entries on one thread.
 *
 * Both deflate and BLAKE2b are faster on several entries at once than on one after another. So the
 * ordinary entries of a batch are read first, then all decoded, then all hashed, and only then
 * checked and delivered in order. An entry that is unusual, or fails before its check, is decoded
 * again by itself, which gives its outcome. */
#include "archiver/containers/zip/unpack_job.h"

/* The content of an entry may be a little shorter than its payload. */
enum { PAYLOAD_EXCESS = 64 };

_Static_assert((int)UNPACK_BATCH_ITEMS <= (int)PIECE_BATCH_MAX, "one call decodes a batch");

typedef struct batch {
    const pleat_codec *codec; /* of the tasks */
    size_t task_count;
    piece_task tasks[UNPACK_BATCH_ITEMS];
    zip_item *owners[UNPACK_BATCH_ITEMS]; /* of the tasks */
    /* For each item. One with no data has not been decoded here. */
    span contents[UNPACK_BATCH_ITEMS];
    uint8_t digests[UNPACK_BATCH_ITEMS][DIGEST_SIZE];
} batch;

static bool is_ordinary(const zip_item *item)
{
    const entry *described = item->request.entry;
    const pleat_codec *codec = item->codec;
    return item->outcome.kind == FAILURE_NONE && codec != NULL && described->type == ENTRY_FILE &&
           described->cipher == CIPHER_NONE && !item->request.may_exceed_size &&
           described->size > 0 && described->size <= UNPACK_BATCH_BYTES &&
           described->packed_size <= described->size + PAYLOAD_EXCESS &&
           codec_decodes_pieces(codec) &&
           (described->size <= codec_max_block_size(codec) || !codec_uses_blocks(codec));
}

/* Neither buffer may move once tasks point into it. */
static bool reserve_buffers(entry_decoder *worker, const unpack_job *job)
{
    size_t coded_size = 0;
    size_t raw_size = 0;
    for (const zip_item *item = job->items; item < job->items + job->count; item++) {
        if (is_ordinary(item)) {
            coded_size += (size_t)item->request.entry->packed_size;
            raw_size += (size_t)item->request.entry->size;
        }
    }
    failure ignored;
    worker->scratch.size = 0;
    worker->contents.size = 0;
    return buffer_reserve(&worker->scratch, coded_size, &ignored) &&
           buffer_reserve(&worker->contents, raw_size, &ignored);
}

static uint8_t *take_room(buffer *reserved, size_t size)
{
    reserved->size += size;
    return reserved->data + reserved->size - size;
}

/* The payload is valid until the worker's next read. Headers that disagree are unusual. */
static bool read_payload(entry_decoder *worker, const zip_item *item, span *payload)
{
    failure dispute;
    failure ignored;
    dispute.kind = FAILURE_NONE;
    return zip_seek_payload(member_of(item), &worker->in, &dispute, &ignored) &&
           dispute.kind == FAILURE_NONE &&
           input_take(&worker->in, (size_t)item->request.entry->packed_size, payload, &ignored);
}

/* The first codec that decodes batches gets tasks. Any other decodes its entry at once. */
static void start_item(batch *work, entry_decoder *worker, zip_item *item, span *content)
{
    piece_task task = {.piece = piece_of((size_t)item->request.entry->size, true, true)};
    if (!is_ordinary(item) || !read_payload(worker, item, &task.coded) ||
        (item->codec == &store_codec && task.coded.size != task.piece.raw_size))
        return;
    task.raw = take_room(&worker->contents, task.piece.raw_size);
    if (work->codec == NULL && codec_decodes_batches(item->codec))
        work->codec = item->codec;
    if (item->codec == work->codec) {
        task.coded.data =
            memcpy(take_room(&worker->scratch, task.coded.size), task.coded.data, task.coded.size);
        work->owners[work->task_count] = item;
        work->tasks[work->task_count++] = task;
        return;
    }
    worker->coder.entry_name = item->request.entry->name;
    coder_decode_each(&worker->coder, item->codec, &task, 1);
    if (task.is_decoded)
        *content = (span){task.raw, task.piece.raw_size};
}

static void decode_all(batch *work, unpacker *run, entry_decoder *worker, unpack_job *job)
{
    for (size_t i = 0; i < job->count && !halt_is_raised(&run->base.stop); i++)
        start_item(work, worker, &job->items[i], &work->contents[i]);
    if (work->task_count == 0)
        return;
    worker->coder.entry_name = work->task_count == 1 ? work->owners[0]->request.entry->name : NULL;
    coder_decode_each(&worker->coder, work->codec, work->tasks, work->task_count);
    for (size_t i = 0; i < work->task_count; i++) {
        const piece_task *task = &work->tasks[i];
        if (task->is_decoded)
            work->contents[work->owners[i] - job->items] = (span){task->raw, task->piece.raw_size};
    }
}

static void digest_all(batch *work, const unpack_job *job)
{
    digest_task tasks[UNPACK_BATCH_ITEMS];
    size_t count = 0;
    for (size_t i = 0; i < job->count; i++) {
        if (work->contents[i].data != NULL && job->items[i].request.entry->digest != NULL)
            tasks[count++] = (digest_task){work->contents[i], work->digests[i]};
    }
    digest_each(tasks, count);
}

static bool may_exceed_its_size(const unpacker *run, const zip_item *item)
{
    return item->request.may_exceed_size && run->base.settings->max_size == UINT64_MAX &&
           item->request.entry->type == ENTRY_FILE;
}

/* Entries are decoded side by side, so each has threads and memory by its share of all the bytes.
 * An ordered consumer takes one entry at a time. */
static resources share_of(const unpacker *run, const entry *described)
{
    const resources all = run->base.settings->allowed;
    if (run->base.to->is_ordered)
        return all;
    const uint64_t threads = described->size / (run->base.size / all.threads + 1) + 1;
    return (resources){(unsigned)threads, all.memory / all.threads * threads};
}

bool unpack_entry_into(unpacker *run, unsigned worker, zip_item *item, delivery *route,
                       failure *why)
{
    if (may_exceed_its_size(run, item))
        route->limit = SIZE_UNKNOWN;
    return entry_decode_into(&run->workers[worker], item, route, share_of(run, item->request.entry),
                             why);
}

static bool unpack_entry(unpacker *run, unsigned worker, zip_item *item, failure *why)
{
    const entry_request *request = &item->request;
    if (item->codec == NULL ||
        (request->entry->size <= WHOLE_CONTENT_MAX && !may_exceed_its_size(run, item))) {
        span content;
        return entry_decode_small(&run->workers[worker], item, &content, why) &&
               (request->entry->type == ENTRY_DIRECTORY ||
                check_whole(request, content, NULL, why) || blame_zipcrypto(item, why)) &&
               deliver_checked(&run->base, worker, request, content, why);
    }
    sink *to = entry_check_start(&run->workers[worker], item, why)
                   ? run_open(&run->base, worker, request, why)
                   : NULL;
    if (to == NULL)
        return false;
    delivery route;
    delivery_start(&route, request, to, &run->base);
    return run_close(&run->base, to, unpack_entry_into(run, worker, item, &route, why), why);
}

void unpack_batch(unpacker *run, unsigned worker, unpack_job *job)
{
    batch work;
    work.codec = NULL;
    work.task_count = 0;
    memset(work.contents, 0, job->count * sizeof *work.contents);
    if (job->count > 1 && reserve_buffers(&run->workers[worker], job)) {
        decode_all(&work, run, &run->workers[worker], job);
        digest_all(&work, job);
    }
    for (size_t i = 0; i < job->count; i++) {
        zip_item *item = &job->items[i];
        if (item->outcome.kind != FAILURE_NONE || !halt_check(&run->base.stop, &item->outcome))
            continue;
        failure why;
        if (!(work.contents[i].data == NULL
                  ? unpack_entry(run, worker, item, &why)
                  : check_whole(&item->request, work.contents[i], work.digests[i], &why) &&
                        deliver_checked(&run->base, worker, &item->request, work.contents[i],
                                        &why)))
            item->outcome = why;
    }
}
