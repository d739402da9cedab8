#include "archiver/containers/zip/entry_decoder.h"

#include "archiver/codecs/coder/look_ahead.h"
#include "archiver/read/input/decoder_thread.h"
#include "formats/zip/cipher.h"

/* A stream with larger pieces is decoded in sequence, so that no index can ask for much memory. */
enum { MAX_STREAM_PIECE = 64 << 20 };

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

entry_decoder entry_decoder_start(const zip_reader *zip, uint64_t memory_limit)
{
    return (entry_decoder){zip, coder_start(memory_limit), .in.from = &zip->file->source};
}

void entry_decoder_free(entry_decoder *self)
{
    coder_free(&self->coder);
    input_free(&self->in);
    input_free(&self->plain);
    buffer_free(&self->scratch);
    buffer_free(&self->contents);
}

const pleat_codec *zip_find_codec(registry *codecs, const entry *described, failure *why)
{
    if (described->cipher != CIPHER_UNSUPPORTED)
        return registry_find_decoder(codecs, described, why);
    failure_set(why, FAILURE_UNSUPPORTED,
                "unsupported encryption: pleat reads ZipCrypto and WinZip AES");
    return NULL;
}

bool zip_open_index(const zip_entry *member, const pleat_codec *codec, uint64_t memory_limit,
                    piece_index *index)
{
    const uint64_t largest =
        min_u64(codec_uses_blocks(codec) ? UINT64_MAX : MAX_STREAM_PIECE, memory_limit);
    return member->has_index && member->entry.type == ENTRY_FILE && codec_decodes_pieces(codec) &&
           piece_index_open(index, zip_index_of(member), &member->entry,
                            min_size(codec_max_block_size(codec), largest));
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

static bool open_payload(payload *from, entry_decoder *self, zip_item *item, failure *why)
{
    const zip_entry *member = member_of(item);
    const cipher_kind kind = item->codec != NULL ? member->entry.cipher : CIPHER_NONE;
    self->coder.entry_name = item->request.entry->name;
    from->cipher.kind = CIPHER_NONE;
    from->archive = &self->in;
    from->coded = (coded_stream){.in = &self->in,
                                 .coded_size = member->entry.packed_size,
                                 .raw_size = member->entry.size,
                                 .zip_flags = member->flags};
    if (!zip_seek_payload(member, &self->in, &item->outcome, why))
        return false;
    if (kind == CIPHER_NONE)
        return true;
    from->plain.read = decrypt_more;
    from->coded.in = &self->plain;
    from->cipher_left = from->coded.coded_size -= zip_cipher_overhead(kind);
    input_reset(&self->plain, &from->plain);
    return open_cipher(&from->cipher, member, &self->in, item->password, why);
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

bool blame_zipcrypto(const zip_item *item, failure *why)
{
    if (why->kind == FAILURE_DAMAGED && item->codec != NULL &&
        item->request.entry->cipher == CIPHER_ZIPCRYPTO)
        failure_set(why, FAILURE_PASSWORD, "wrong password, or the entry is damaged");
    return false;
}

static bool close_payload(payload *from, const zip_item *item, bool ok, failure *why)
{
    if (from->cipher.kind == CIPHER_NONE)
        return ok;
    zip_cipher_wipe(&from->cipher);
    return ok || blame_zipcrypto(item, why);
}

/* The payload is in memory, so the codec can skip the work of a sliding window. */
static bool decode_at_once(entry_decoder *self, const pleat_codec *codec, span coded, size_t size)
{
    pleat_piece piece = piece_of(size, true, true);
    failure ignored;
    return codec_decodes_pieces(codec) &&
           (size <= codec_max_block_size(codec) || !codec_uses_blocks(codec)) &&
           coder_decode(&self->coder, codec, &piece, coded, self->scratch.data, &ignored);
}

/* A stream's own check may be of an unknown kind, where the CRC-32 or the cipher's tag decides. */
static bool decode_in_sequence(entry_decoder *self, const zip_item *item, const coded_stream *from,
                               sink *to, failure *why)
{
    const entry *described = item->request.entry;
    failure cause;
    if (coder_decode_stream(&self->coder, item->codec, from, to, &cause) ||
        (cause.kind == FAILURE_UNCHECKED &&
         (described->has_crc32 || described->cipher != CIPHER_NONE)))
        return true;
    *why = cause;
    return false;
}

static bool decode_whole(entry_decoder *self, const zip_item *item, const coded_stream *from,
                         span *content, failure *why)
{
    const pleat_codec *codec = item->codec;
    collector gather = collector_start(&self->scratch, from->raw_size);
    if (!buffer_reserve(&self->scratch, codec != NULL ? (size_t)from->raw_size : 0, why))
        return false;
    *content = (span){self->scratch.data, 0};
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
        if (decode_at_once(self, codec, coded, content->size))
            return true;
    }
    /* Whatever went wrong above, only the decoder in sequence may call the entry damaged. */
    const bool ok = decode_in_sequence(self, item, from, &gather.sink, why);
    content->size = self->scratch.size;
    return ok;
}

typedef struct entry_producer {
    stream_producer base;
    entry_decoder *decoder;
    const zip_item *item;
    const coded_stream *from;
} entry_producer;

static bool produce_entry(stream_producer *base, sink *to, failure *why)
{
    const entry_producer *job = (entry_producer *)base;
    return decode_in_sequence(job->decoder, job->item, job->from, to, why);
}

/* Spare threads also keep decoding apart from checking and writing. */
static bool decode_on_threads(resources share, entry_decoder *self, const zip_item *item,
                              coded_stream *from, sink *to, failure *why)
{
    if (item->codec == &store_codec || item->request.entry->size <= WHOLE_CONTENT_MAX)
        share.threads = 1;
    entry_producer producer = {{produce_entry}, self, item, from};
    from->ahead = look_ahead_new(share);
    const bool ok = decoder_thread_pour(&producer.base, share, to, why);
    look_ahead_free(from->ahead);
    return ok;
}

static bool decode_into(resources allowed, entry_decoder *self, const zip_item *item, payload *from,
                        delivery *route, failure *why)
{
    const entry_request *request = &item->request;
    /* A range of a stored entry is simply read, though nothing can then check it. */
    if (item->codec == &store_codec && from->cipher.kind == CIPHER_NONE &&
        !member_of(item)->has_index && request->entry->size == request->entry->packed_size &&
        (request->first > 0 || request->end < request->entry->size)) {
        input_seek(from->archive, input_position(from->archive) + request->first);
        from->coded.coded_size = min_u64(request->end, request->entry->size) - request->first;
        const uint64_t end = input_position(from->archive) + from->coded.coded_size;
        return coder_decode_stream(&self->coder, item->codec, &from->coded, route->to, why) &&
               (input_position(from->archive) == end || fail_truncated(why));
    }
    from->coded.raw_size = route->limit;
    return decode_on_threads(allowed, self, item, &from->coded, &route->sink, why) &&
           authenticate(from, why) && delivery_check(route, why);
}

static bool decode_spelt(entry_decoder *self, zip_item *item, delivery *route, resources allowed,
                         failure *why)
{
    payload from;
    return close_payload(&from, item,
                         open_payload(&from, self, item, why) &&
                             decode_into(allowed, self, item, &from, route, why),
                         why);
}

/* A wrong spelling can pass the cipher's short check by chance, and then only the content tells. */
static void choose_spelling(entry_decoder *self, zip_item *item)
{
    if (item->other_spelling.size == 0 ||
        !zip_entry_opens_with(self->zip, member_of(item), item->other_spelling))
        return;
    delivery route;
    failure ignored;
    delivery_start(&route, &item->request, &null_sink, NULL);
    if (!decode_spelt(self, item, &route, (resources){1, self->coder.memory_limit}, &ignored))
        item->password = item->other_spelling;
    item->other_spelling.size = 0;
}

bool entry_check_start(entry_decoder *self, zip_item *item, failure *why)
{
    payload from;
    choose_spelling(self, item);
    return close_payload(&from, item, open_payload(&from, self, item, why), why);
}

bool entry_decode_into(entry_decoder *self, zip_item *item, delivery *route, resources allowed,
                       failure *why)
{
    choose_spelling(self, item);
    return decode_spelt(self, item, route, allowed, why);
}

bool entry_decode_small(entry_decoder *self, zip_item *item, span *content, failure *why)
{
    payload from;
    choose_spelling(self, item);
    const bool ok = open_payload(&from, self, item, why) &&
                    decode_whole(self, item, &from.coded, content, why) && authenticate(&from, why);
    return close_payload(&from, item, ok, why);
}
