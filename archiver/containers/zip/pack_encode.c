/* The packer's parallel stage, and the digest of an entry that comes in pieces. */
#include "archiver/containers/zip/pack_job.h"
#include "archiver/write/disk.h"
#include "archiver/write/probe.h"
#include "archiver/write/specialist.h"
#include "formats/base/crc32.h"
#include "formats/base/memory_io.h"

/* A choice between methods, or on whether a method pays, is made on at most this much content. */
enum { TRIAL_LIMIT = 4 << 20, SAMPLES = 4, SAMPLE_SIZE = TRIAL_LIMIT / SAMPLES };

size_t whole_limit(const method_choice *choice)
{
    const method_choice *general = choice_general(choice);
    const size_t limit = general->count == 1 ? general->candidates->block_size : TRIAL_LIMIT;
    return choice->specialist_count > 0 ? (size_t)max_u64(limit, PLEAT_HEAD_SIZE) : limit;
}

/* Appends up to TRIAL_LIMIT bytes, from all over the content. What cannot be read is left out. */
static bool take_samples(source *content, uint64_t size, buffer *samples, failure *why)
{
    const size_t each = min_size(SAMPLE_SIZE, size / SAMPLES);
    for (uint64_t i = 0; i < SAMPLES; i++) {
        if (!buffer_reserve(samples, each, why))
            return false;
        if (source_read(content, (size - each) / (SAMPLES - 1) * i, samples->data + samples->size,
                        each, why))
            samples->size += each;
    }
    return true;
}

/* The probe looks for just what deflate can use. "best" names no method, and would take seconds to
 * try them all on each photo, so for it the probe takes a second look. */
static bool deserves_trial(const method_choice *choice, source *content, uint64_t size)
{
    if (choice->count > 1)
        return probe_finds_correlation(content, size);
    return choice->is_named && choice->candidates->codec->id != METHOD_DEFLATE;
}

bool choose_on_samples(pack_worker *worker, const method_choice *choice, source *content,
                       uint64_t size, bool *is_incompressible, method *how, failure *why)
{
    *how = *choice->candidates;
    if (*is_incompressible ? !deserves_trial(choice, content, size) : choice->count == 1)
        return true;
    if (*is_incompressible && size <= TRIAL_LIMIT) {
        *is_incompressible = false; /* coding all of it costs no more than a trial would */
        return true;
    }
    buffer samples = {0};
    buffer coded = {0};
    const bool ok =
        take_samples(content, size, &samples, why) &&
        (*is_incompressible ? contest_run(&worker->coder, choice, span_of_buffer(&samples), &coded,
                                          &worker->trial, how, why)
                            : contest_pick(&worker->coder, choice, span_of_buffer(&samples),
                                           &worker->trial, how, why));
    *is_incompressible &= coded.size == 0 || !probe_is_worthwhile(samples.size, coded.size);
    buffer_free(&samples);
    buffer_free(&coded);
    return ok;
}

/* Appends nothing if the winner is store. */
static bool encode_generally(pack_worker *worker, const method_choice *choice, span raw,
                             buffer *out, method *winner, failure *why)
{
    bool is_incompressible = choice_only_stores(choice) || probe_is_incompressible(raw);
    const bool is_long = raw.size > whole_limit(choice); /* a specialist has declined it */
    span_source content = span_source_of(raw);
    method sampled;
    if (!choice_only_stores(choice) && (is_incompressible || is_long) &&
        !choose_on_samples(worker, choice, &content.source, raw.size, &is_incompressible, &sampled,
                           why))
        return false;
    const method_choice only_sampled = {.candidates = &sampled, .count = 1};
    return is_incompressible || contest_run(&worker->coder, is_long ? &only_sampled : choice, raw,
                                            out, &worker->trial, winner, why);
}

static bool encode_content(pack_worker *worker, const pack_item *item, span raw, buffer *out,
                           method *winner, failure *why)
{
    const size_t start = out->size;
    method how;
    if (specialist_recognise(item->choice, (file_head){item->entry.name, raw, raw.size},
                             worker->coder.memory_limit, &how) &&
        !specialist_encode(&worker->coder, (specialist_task){item->choice, &how, raw, 0}, out,
                           &worker->trial, why))
        return false;
    if (out->size == start)
        return encode_generally(worker, choice_general(item->choice), raw, out, winner, why);
    *winner = how;
    return true;
}

static bool append_payload(pack_worker *worker, pack_item *item, span raw, buffer *out,
                           failure *why)
{
    entry *described = &item->entry;
    method winner = method_default(&store_codec);
    if (described->type == ENTRY_FILE && raw.size > 0 &&
        !encode_content(worker, item, raw, out, &winner, why))
        return false;
    const bool is_stored = winner.codec == &store_codec;
    described->method = (uint16_t)winner.codec->id;
    described->method_name = is_stored ? NULL : winner.codec->name;
    return !is_stored || buffer_append(out, raw.data, raw.size, why);
}

static bool encrypt_payload(const pack_item *item, buffer *out, failure *why)
{
    if (!buffer_reserve(out, CIPHER_TAG_SIZE, why))
        return false;
    uint8_t *const text = out->data + item->payload_at + CIPHER_HEADER_MAX;
    zip_cipher cipher;
    zip_cipher_create(&cipher, item->password, out->data + item->payload_at);
    zip_cipher_encrypt(&cipher, text, (size_t)(out->data + out->size - text));
    zip_cipher_put_tag(&cipher, out->data + out->size);
    zip_cipher_wipe(&cipher);
    out->size += CIPHER_TAG_SIZE;
    return true;
}

static bool encode_item(pack_worker *worker, pack_item *item, span raw, buffer *out, failure *why)
{
    entry *described = &item->entry;
    worker->coder.entry_name = described->name;
    described->size = raw.size;
    described->crc32 = crc32_update(0, raw.data, raw.size);
    const bool is_encrypted = described->cipher != CIPHER_NONE;
    item->payload_at = out->size;
    if (!buffer_reserve(out, CIPHER_HEADER_MAX, why))
        return false;
    out->size += is_encrypted ? CIPHER_HEADER_MAX : 0;
    if (!append_payload(worker, item, raw, out, why) ||
        (is_encrypted && !encrypt_payload(item, out, why)))
        return false;
    described->packed_size = out->size - item->payload_at;
    item->is_packed = true;
    return true;
}

/* A file that cannot be read fails alone. Lack of memory, or a codec that fails, ends the run. */
static bool skip_unreadable(pack_item *item, const failure *why)
{
    item->outcome = *why;
    return why->kind != FAILURE_NO_MEMORY;
}

/* Digests are faster several at a time, so they wait for the end of their batch. */
typedef struct pending_digests {
    digest_task tasks[BATCH_ITEMS];
    size_t count;
} pending_digests;

/* The next file will be read over this one, so the worker keeps a copy. `kept` must not move while
 * tasks point into it: what does not fit is hashed at once. */
static void queue_digest(pending_digests *pending, buffer *kept, pack_item *item, span raw)
{
    item->entry.digest = item->digest;
    if (item->file != NULL) {
        if (raw.size >= kept->capacity - kept->size) {
            digest_of(raw.data, raw.size, item->digest);
            return;
        }
        raw.data = memcpy(kept->data + kept->size, raw.data, raw.size);
        kept->size += raw.size;
    }
    pending->tasks[pending->count++] = (digest_task){raw, item->digest};
}

static bool encode_batch(packer *pack, pack_worker *worker, pack_job *job, failure *why)
{
    pending_digests pending;
    pending.count = 0;
    worker->kept.size = 0;
    if (pack->settings.adds_digests && job->count > 1 &&
        !buffer_reserve(&worker->kept, min_size(job->bytes + 1, KEPT_BYTES), why))
        return false;
    for (pack_item *item = job->items; item < job->items + job->count; item++) {
        span raw;
        if (item->file != NULL) {
            const size_t limit = (size_t)max_u64(whole_limit(item->choice), item->file->size);
            if (item->outcome.kind != FAILURE_NONE)
                continue;
            if (!disk_read_whole(&pack->settings, item->file, limit, &worker->raw, &item->outcome,
                                 why)) {
                if (skip_unreadable(item, why))
                    continue;
                return false;
            }
            if (item->copy.member != NULL && disk_change_keeps_old(&item->outcome))
                continue;
            raw = span_of_buffer(&worker->raw);
        } else if (item->copy.member == NULL && item->entry.type != ENTRY_HARDLINK) {
            raw = (span){job->raw.data + item->raw_at, (size_t)item->entry.size};
        } else {
            continue;
        }
        if (pack->settings.adds_digests && item->entry.type != ENTRY_DIRECTORY)
            queue_digest(&pending, &worker->kept, item, raw);
        if (!encode_item(worker, item, raw, &job->coded, why)) {
            failure_prefix(why, item->entry.name);
            return false;
        }
    }
    digest_each(pending.tasks, pending.count);
    return true;
}

static bool encode_piece(pack_worker *worker, pack_job *job, failure *why)
{
    pack_item *item = job->items;
    if (item->outcome.kind != FAILURE_NONE)
        return true;
    if (job->fd >= 0 && !disk_read_piece(job->fd, job->bytes, job->piece.raw_size, &job->raw, why))
        return skip_unreadable(item, why);
    job->crc32 = crc32_update(0, job->raw.data, job->raw.size);
    worker->coder.entry_name = item->entry.name;
    item->is_packed =
        job->how.codec == &store_codec ||
        coder_encode(&worker->coder, &job->how, &job->piece, job->raw.data, &job->coded, why);
    if (!item->is_packed)
        failure_prefix(why, item->entry.name);
    return item->is_packed;
}

void pack_encode(void *context, void *job_memory, unsigned worker)
{
    packer *pack = context;
    pack_job *job = job_memory;
    failure why;
    if (!halt_is_raised(&pack->stop) &&
        !(job->count > 0 ? encode_batch(pack, &pack->workers[worker], job, &why)
                         : encode_piece(&pack->workers[worker], job, &why)))
        halt_raise(&pack->stop, &why);
}

void pack_digest(void *context, void *job_memory, unsigned worker)
{
    (void)worker;
    packer *pack = context;
    pack_job *job = job_memory;
    if (job->count > 0 || !pack->settings.adds_digests)
        return;
    if (job->piece.flags & PLEAT_PIECE_FIRST)
        digest_start(&pack->digest);
    if (job->items->is_packed)
        digest_update(&pack->digest, job->raw.data, job->raw.size);
    if (job->piece.flags & PLEAT_PIECE_LAST)
        digest_finish(&pack->digest, job->items->digest);
}
