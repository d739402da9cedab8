/* Each block is one piece of its codec's stream. The xz codec's pieces, apart from its first and
 * last, are bare LZMA2 chunks that start with an empty dictionary. So here every piece is asked for
 * as one from the middle, and only LZMA2's end marker is added. */
#include "archiver/containers/sevenzip/folder_output.h"

#include "archiver/containers/sevenzip/folder_method.h"
#include "archiver/fs/scratch_file.h"
#include "archiver/write/probe.h"
#include "formats/sevenzip/methods.h"

#include <sodium/utils.h>

/* LZMA2's control bytes, and the most that a stored chunk holds. */
enum { LZMA2_END = 0, LZMA2_STORED_AFRESH = 1, LZMA2_STORED = 2, LZMA2_MAX_STORED = 1 << 16 };

static uint64_t method_of(const block_job *block)
{
    uint64_t id = SEVENZIP_COPY;
    sevenzip_id_of_codec(block->recipe.choice->candidates->codec, &id);
    return id;
}

static bool has_tag(const block_job *block, int bit)
{
    return (block->recipe.tag & bit) != 0;
}

/* The encoder would come to the same, but at a few megabytes a second. */
static bool store_as_lzma2(span raw, buffer *out, failure *why)
{
    for (size_t at = 0; at < raw.size; at += LZMA2_MAX_STORED) {
        const size_t size = min_size(LZMA2_MAX_STORED, raw.size - at);
        const uint8_t header[] = {at == 0 ? LZMA2_STORED_AFRESH : LZMA2_STORED,
                                  (uint8_t)((size - 1) >> 8), (uint8_t)(size - 1)};
        if (!buffer_append(out, header, sizeof header, why) ||
            !buffer_append(out, raw.data + at, size, why))
            return false;
    }
    return true;
}

static bool code(block_receiver *self, coder *worker, block_job *block, failure *why)
{
    (void)self;
    const span raw = span_of_buffer(&block->raw);
    const bool is_lzma2 = method_of(block) == SEVENZIP_LZMA2;
    block->compressed.size = 0;
    block->piece = piece_of(raw.size, !is_lzma2 && has_tag(block, BLOCK_STARTS_FOLDER),
                            !is_lzma2 && has_tag(block, BLOCK_ENDS_FOLDER));
    if (is_lzma2 && block->recipe.likely_incompressible && probe_is_incompressible(raw))
        return store_as_lzma2(raw, &block->compressed, why);
    return coder_encode(worker, block->recipe.choice->candidates, &block->piece, raw.data,
                        &block->compressed, why);
}

static void start_folder(folder_output *self, bool is_encrypted)
{
    self->start = self->out->position;
    self->raw_size = self->coded_size = self->largest_block = 0;
    self->joint = (pleat_joint){0};
    self->cipher =
        (sevenzip_step){.method = SEVENZIP_AES, .properties_size = SEVENZIP_CIPHER_PROPERTIES_SIZE};
    if (is_encrypted)
        sevenzip_encryptor_start(&self->encryptor, &self->key, self->cipher.properties);
}

/* Adds what follows the piece in its stream. */
static bool join(folder_output *self, block_job *block, failure *why)
{
    static const uint8_t end_marker = LZMA2_END;
    span follows = {&end_marker, has_tag(block, BLOCK_ENDS_FOLDER)};
    return (method_of(block) == SEVENZIP_LZMA2 ||
            join_piece(block->recipe.choice->candidates, NULL, &block->piece, &self->joint,
                       &follows, why)) &&
           buffer_append(&block->compressed, follows.data, follows.size, why);
}

/* `coded_size` counts these bytes already. */
static bool write_encrypted(folder_output *self, span coded, bool ends_folder, failure *why)
{
    static const uint8_t zeros[AES_BLOCK_SIZE];
    buffer *text = &self->unencrypted;
    const size_t padding = ends_folder ? (size_t)(-self->coded_size % AES_BLOCK_SIZE) : 0;
    if (!buffer_append(text, coded.data, coded.size, why) ||
        !buffer_append(text, zeros, padding, why))
        return false;
    const size_t whole = text->size - text->size % AES_BLOCK_SIZE;
    sevenzip_encrypt(&self->encryptor, text->data, whole);
    const bool ok = output_write(self->out, text->data, whole, why);
    text->size -= whole;
    memmove(text->data, text->data + whole, text->size);
    return ok;
}

static bool end_folder(folder_output *self, const block_job *last, failure *why)
{
    sevenzip_chain folder = {.packed_size = self->out->position - self->start};
    self->cipher.size = self->coded_size;
    if (has_tag(last, BLOCK_IS_ENCRYPTED))
        folder.steps[folder.step_count++] = self->cipher;
    sevenzip_step *codec = &folder.steps[folder.step_count++];
    *codec = (sevenzip_step){.method = method_of(last), .size = self->raw_size};
    /* No match reaches beyond its own block. */
    if (codec->method == SEVENZIP_LZMA2) {
        codec->properties_size = 1;
        while (sevenzip_lzma2_dictionary(codec->properties[0]) < self->largest_block)
            codec->properties[0]++;
    }
    return array_push(&self->folders, folder, why);
}

static bool emit(block_receiver *base, block_job *block, failure *why)
{
    folder_output *self = (folder_output *)base;
    const bool is_encrypted = has_tag(block, BLOCK_IS_ENCRYPTED);
    if (has_tag(block, BLOCK_STARTS_FOLDER))
        start_folder(self, is_encrypted);
    if (!join(self, block, why))
        return false;
    self->raw_size += block->raw_size;
    self->coded_size += block->compressed.size;
    self->largest_block = (size_t)max_u64(self->largest_block, block->raw_size);
    if (!has_tag(block, BLOCK_IS_HEADER))
        report_advance(self->log, block->raw_size);
    return (is_encrypted
                ? write_encrypted(self, span_of_buffer(&block->compressed),
                                  has_tag(block, BLOCK_ENDS_FOLDER), why)
                : output_write(self->out, block->compressed.data, block->compressed.size, why)) &&
           (!has_tag(block, BLOCK_ENDS_FOLDER) || end_folder(self, block, why));
}

/* Writes a plain folder again, whose packed stream comes next in `plain`. */
static bool encrypt_folder(folder_output *self, sevenzip_chain *folder, input *plain, failure *why)
{
    enum { STEP = 256 << 10 };
    start_folder(self, true);
    while (self->coded_size < folder->packed_size) {
        span part;
        if (!input_take(plain, min_size(STEP, folder->packed_size - self->coded_size), &part, why))
            return false;
        self->coded_size += part.size;
        if (!write_encrypted(self, part, self->coded_size == folder->packed_size, why))
            return false;
    }
    self->cipher.size = self->coded_size;
    *folder = (sevenzip_chain){.packed_size = self->out->position - self->start,
                               .steps = {self->cipher, folder->steps[0]},
                               .step_count = 2};
    return true;
}

/* Padding makes each folder longer, so they are moved out of the way first. */
bool folder_output_encrypt_earlier(folder_output *self, uint64_t start, failure *why)
{
    if (self->folders.count == 0)
        return true;
    scratch_file copy = scratch_start(SCRATCH_SECRET);
    volumes room;
    input plain = {.from = output_written(self->out, &room)};
    input_seek(&plain, start);
    bool ok = output_flush(self->out, why) && input_pour(&plain, &copy.sink, why) &&
              output_rewind(self->out, start, why);
    input_reset(&plain, &copy.storage.source);
    FOR_EACH (folder, &self->folders)
        ok = ok && encrypt_folder(self, folder, &plain, why);
    input_free(&plain);
    scratch_close(&copy);
    return ok;
}

folder_output folder_output_start(output *out, report *log)
{
    return (folder_output){.receiver = {.code = code, .emit = emit}, .out = out, .log = log};
}

void folder_output_free(folder_output *self)
{
    sodium_memzero(&self->key, sizeof self->key);
    sodium_memzero(&self->encryptor, sizeof self->encryptor);
    array_free(&self->folders);
    buffer_free(&self->unencrypted);
}
