/* One entry on one thread: from its local header, through cipher and codec, to the consumer. */
#include "archiver/codecs/coder/look_ahead.h"
#include "archiver/containers/zip/unpack_job.h"
#include "archiver/read/input/decoder_thread.h"
#include "formats/zip/cipher.h"

typedef struct payload {
    source plain; /* the decrypted bytes, which must be read in sequence */
    input *archive;
    zip_cipher cipher;
    uint64_t cipher_left;
    coded_stream coded;
} payload;

static bool decrypt_more(source *self, uint64_t offset, uint8_t *to, size_t size, size_t *got,
                         failure *why)
{
    (void)offset;
    payload *from = (payload *)self;
    span text;
    *got = min_size(size, from->cipher_left);
    if (!input_take(from->archive, *got, &text, why))
        return false;
    memcpy(to, text.data, text.size);
    zip_cipher_decrypt(&from->cipher, to, text.size);
    from->cipher_left -= text.size;
    return true;
}

void unpack_worker_start(unpack_worker *worker, const unpack_settings *settings, source *file)
{
    worker->coder = coder_start(settings->allowed.memory);
    input_reset(&worker->in, file);
}

void unpack_worker_free(unpack_worker *worker)
{
    coder_free(&worker->coder);
    input_free(&worker->in);
    input_free(&worker->plain);
    buffer_free(&worker->scratch);
    buffer_free(&worker->contents);
}

/* `in` is at the start of the payload. */
static bool open_cipher(zip_cipher *cipher, const zip_entry *member, input *in, span secret,
                        failure *why)
{
    const cipher_kind kind = member->entry.cipher;
    span header;
    if (member->entry.packed_size < zip_cipher_overhead(kind))
        return fail(why, FAILURE_DAMAGED, "damaged: it is too short to be encrypted");
    return input_take(in, zip_cipher_header_size(kind), &header, why) &&
           zip_cipher_open(cipher, kind, secret, header.data, member->password_check, why);
}

bool zip_entry_opens_with(const zip_reader *zip, const zip_entry *member, span secret)
{
    input in = {.from = &zip->file->source};
    zip_cipher cipher;
    failure ignored;
    const bool opens = member->entry.cipher != CIPHER_UNSUPPORTED &&
                       zip_seek_payload(member, &in, &ignored, &ignored) &&
                       open_cipher(&cipher, member, &in, secret, &ignored);
    zip_cipher_wipe(&cipher);
    input_free(&in);
    return opens;
}

bool zip_entry_opens_with_either(const zip_reader *zip, const zip_entry *member, span secret,
                                 span other)
{
    return zip_entry_opens_with(zip, member, secret) ||
           (other.size > 0 && zip_entry_opens_with(zip, member, other));
}

static bool open_payload(payload *from, unpack_worker *worker, const unpack_item *item,
                         failure *dispute, failure *why)
{
    const zip_entry *member = member_of(item);
    const cipher_kind kind = item->codec != NULL ? member->entry.cipher : CIPHER_NONE;
    worker->coder.entry_name = item->request.entry->name;
    from->cipher.kind = CIPHER_NONE;
    from->archive = &worker->in;
    from->coded = (coded_stream){.in = &worker->in,
                                 .coded_size = member->entry.packed_size,
                                 .raw_size = member->entry.size,
                                 .zip_flags = member->flags};
    if (!zip_seek_payload(member, &worker->in, dispute, why))
        return false;
    if (kind == CIPHER_NONE)
        return true;
    from->plain.read = decrypt_more;
    from->coded.in = &worker->plain;
    from->cipher_left = from->coded.coded_size -= zip_cipher_overhead(kind);
    input_reset(&worker->plain, &from->plain);
    return open_cipher(&from->cipher, member, &worker->in, item->password, why);
}

static bool authenticate(payload *from, failure *why)
{
    if (from->cipher.kind == CIPHER_NONE || from->cipher.kind == CIPHER_ZIPCRYPTO)
        return true;
    while (from->cipher_left > 0) {
        input_consume(from->coded.in, input_at_hand(from->coded.in).size);
        if (!input_fill(from->coded.in, 1, why))
            return false;
    }
    span tag;
    return input_take(from->archive, CIPHER_TAG_SIZE, &tag, why) &&
           zip_cipher_check_tag(&from->cipher, tag.data, why);
}

/* One wrong password in 256 passes ZipCrypto's check, and then looks like damage. */
static bool close_payload(payload *from, bool ok, failure *why)
{
    if (from->cipher.kind == CIPHER_NONE)
        return ok;
    if (!ok && why->kind == FAILURE_DAMAGED && from->cipher.kind == CIPHER_ZIPCRYPTO)
        failure_set(why, FAILURE_PASSWORD, "wrong password, or the entry is damaged");
    zip_cipher_wipe(&from->cipher);
    return ok;
}

/* The payload is in memory, so the codec can skip the work of a sliding window. */
static bool decode_at_once(unpack_worker *worker, const pleat_codec *codec, span coded, size_t size)
{
    pleat_piece piece = piece_of(size, true, true);
    failure ignored;
    return codec_decodes_pieces(codec) &&
           (size <= codec_max_block_size(codec) || !codec_uses_blocks(codec)) &&
           coder_decode(&worker->coder, codec, &piece, coded, worker->scratch.data, &ignored);
}

/* A stream's own check may be of an unknown kind, where the CRC-32 or the cipher's tag decides. */
static bool decode_in_sequence(unpack_worker *worker, const unpack_item *item,
                               const coded_stream *from, sink *to, failure *why)
{
    const entry *described = item->request.entry;
    failure cause;
    if (coder_decode_stream(&worker->coder, item->codec, from, to, &cause) ||
        (cause.kind == FAILURE_UNCHECKED &&
         (described->has_crc32 || described->cipher != CIPHER_NONE)))
        return true;
    *why = cause;
    return false;
}

static bool decode_whole(unpack_worker *worker, const unpack_item *item, const coded_stream *from,
                         span *content, failure *why)
{
    const pleat_codec *codec = item->codec;
    collector gather = collector_start(&worker->scratch, from->raw_size);
    if (!buffer_reserve(&worker->scratch, (size_t)from->raw_size, why))
        return false;
    *content = (span){worker->scratch.data, 0};
    if (codec == NULL)
        return true;
    if (from->coded_size <= WHOLE_CONTENT_MAX) {
        if (!fill_payload(from->in, (size_t)from->coded_size, from->coded_size, why))
            return false;
        const span coded = {input_at_hand(from->in).data, (size_t)from->coded_size};
        if (codec == &store_codec) {
            *content = coded;
            return true;
        }
        content->size = (size_t)from->raw_size;
        if (decode_at_once(worker, codec, coded, content->size))
            return true;
    }
    /* Whatever went wrong above, this is the decoder whose word counts. */
    const bool ok = decode_in_sequence(worker, item, from, &gather.sink, why);
    content->size = worker->scratch.size;
    return ok;
}

static bool may_exceed_its_size(const unpacker *run, const unpack_item *item)
{
    return item->request.may_exceed_size && run->base.settings->max_size == UINT64_MAX &&
           item->request.entry->type == ENTRY_FILE;
}

/* Entries are decoded side by side, so each has threads and memory by its share of all the bytes.
 * An ordered consumer takes one entry at a time. */
static resources share_of(const unpacker *run, const entry *described)
{
    const resources all = run->base.settings->allowed;
    if (run->base.size == 0)
        return (resources){.threads = 1, .memory = all.memory};
    if (run->base.to->is_ordered)
        return all;
    const uint64_t threads = described->size / (run->base.size / all.threads + 1) + 1;
    return (resources){(unsigned)threads, all.memory / all.threads * threads};
}

typedef struct entry_producer {
    stream_producer base;
    unpack_worker *worker;
    const unpack_item *item;
    const coded_stream *from;
} entry_producer;

static bool produce_entry(stream_producer *base, sink *to, failure *why)
{
    const entry_producer *self = (entry_producer *)base;
    return decode_in_sequence(self->worker, self->item, self->from, to, why);
}

/* Spare threads decode the stream's parts, and keep decoding apart from checking and writing. */
static bool decode_on_threads(resources share, unpack_worker *worker, const unpack_item *item,
                              coded_stream *from, sink *to, failure *why)
{
    if (item->codec == &store_codec || item->request.entry->size <= WHOLE_CONTENT_MAX)
        share.threads = 1;
    entry_producer producer = {{produce_entry}, worker, item, from};
    from->ahead = look_ahead_new(share);
    const bool ok = decoder_thread_pour(&producer.base, share, to, why);
    look_ahead_free(from->ahead);
    return ok;
}

static bool decode_into(unpacker *run, unpack_worker *worker, const unpack_item *item,
                        payload *from, delivery *route, failure *why)
{
    const entry_request *request = &item->request;
    /* A range of a stored entry is simply read, though nothing can then check it. */
    if (item->codec == &store_codec && from->cipher.kind == CIPHER_NONE &&
        !member_of(item)->has_index && request->entry->size == request->entry->packed_size &&
        (request->first > 0 || request->end < request->entry->size)) {
        input_seek(from->archive, input_position(from->archive) + request->first);
        from->coded.coded_size = min_u64(request->end, request->entry->size) - request->first;
        const uint64_t end = input_position(from->archive) + from->coded.coded_size;
        return coder_decode_stream(&worker->coder, item->codec, &from->coded, route->to, why) &&
               (input_position(from->archive) == end || fail_truncated(why));
    }
    if (may_exceed_its_size(run, item))
        route->limit = from->coded.raw_size = SIZE_UNKNOWN;
    return decode_on_threads(share_of(run, request->entry), worker, item, &from->coded,
                             &route->sink, why) &&
           authenticate(from, why) && delivery_check(route, why);
}

bool unpack_entry_into(unpacker *run, unsigned worker, const unpack_item *item, sink *to,
                       uint64_t first, failure *why)
{
    payload from;
    failure dispute;
    delivery route;
    delivery_start(&route, &item->request, to, NULL);
    route.first = first;
    return close_payload(&from,
                         open_payload(&from, &run->workers[worker], item, &dispute, why) &&
                             decode_into(run, &run->workers[worker], item, &from, &route, why),
                         why);
}

static bool deliver_payload(unpacker *run, unsigned worker, const unpack_item *item, payload *from,
                            failure *why)
{
    const entry_request *request = &item->request;
    if (item->codec == NULL ||
        (request->entry->size <= WHOLE_CONTENT_MAX && !may_exceed_its_size(run, item))) {
        span content;
        if (item->codec == NULL)
            from->coded.raw_size = 0;
        if (!decode_whole(&run->workers[worker], item, &from->coded, &content, why) ||
            !authenticate(from, why))
            return false;
        return request->entry->type == ENTRY_DIRECTORY
                   ? deliver_checked(&run->base, worker, request, content, why)
                   : deliver_whole(&run->base, worker, request, content, NULL, why);
    }
    sink *to = run->base.to->open(run->base.to, worker, request, why);
    if (to == NULL)
        return false;
    delivery route;
    delivery_start(&route, request, to, &run->base);
    const bool is_sound = decode_into(run, &run->workers[worker], item, from, &route, why);
    return run->base.to->close(run->base.to, to, is_sound, why) && is_sound;
}

/* A wrong spelling can pass the cipher's short check by chance, and then only the content tells. */
static void choose_spelling(unpacker *run, unsigned worker, unpack_item *item)
{
    if (!zip_entry_opens_with(run->zip, member_of(item), item->other_spelling))
        return;
    sink nowhere = sink_to_nowhere();
    failure ignored;
    if (!unpack_entry_into(run, worker, item, &nowhere, 0, &ignored))
        item->password = item->other_spelling;
}

/* Headers that disagree are reported, but sound content is still delivered. */
void unpack_entry(unpacker *run, unsigned worker, unpack_item *item)
{
    payload from;
    failure why;
    if (item->other_spelling.size > 0)
        choose_spelling(run, worker, item);
    const bool ok = open_payload(&from, &run->workers[worker], item, &item->outcome, &why) &&
                    deliver_payload(run, worker, item, &from, &why);
    if (!close_payload(&from, ok, &why))
        item->outcome = why;
}
