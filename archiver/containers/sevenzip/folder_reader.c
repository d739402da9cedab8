#include "archiver/containers/sevenzip/folder_reader.h"

#include "archiver/containers/sevenzip/codec_source.h"
#include "archiver/read/delivery.h"
#include "formats/base/crc32.h"

folder_reader folder_reader_start(const folder_context *context)
{
    return (folder_reader){.context = context, .coder = coder_start(context->allowed.memory)};
}

bool blame_password(const sevenzip_folder *folder, failure *why)
{
    if (folder->is_encrypted && why->kind == FAILURE_DAMAGED)
        failure_set(why, FAILURE_PASSWORD, "wrong password, or the encrypted data is damaged");
    return false;
}

static bool fill(folder_reader *self, size_t wanted, failure *why)
{
    failure cause;
    if (self->loss.kind == FAILURE_NONE && !input_fill(&self->decoded, wanted, &cause))
        self->loss = cause;
    if (self->loss.kind == FAILURE_NONE)
        return true;
    *why = self->loss;
    return blame_password(self->folder, why);
}

/* Passes on the bytes up to `end`, and sums them if `crc32` is given. */
static bool pour_until(folder_reader *self, uint64_t end, sink *to, uint32_t *crc32, failure *why)
{
    for (uint64_t at; (at = input_position(&self->decoded)) < end;) {
        if (!fill(self, 1, why))
            return false;
        const span bytes = input_at_hand(&self->decoded);
        const size_t size = min_size(bytes.size, end - at);
        input_consume(&self->decoded, size);
        if (crc32 != NULL)
            *crc32 = crc32_update(*crc32, bytes.data, size);
        if (!to->write(to, bytes.data, size, why))
            return false;
    }
    return true;
}

static bool move_to(folder_reader *self, const sevenzip_substream *part, failure *why)
{
    if (self->folder != part->folder) {
        folder_reader_leave(self);
        self->folder = part->folder;
        self->tree = coder_tree_open(self->context, part->folder, &self->coder, &self->loss);
        if (self->tree != NULL)
            self->loss.kind = FAILURE_NONE;
        input_reset(&self->decoded, self->tree != NULL ? coder_tree_output(self->tree) : NULL);
    }
    sink nowhere = sink_to_nowhere();
    return pour_until(self, part->offset, &nowhere, NULL, why);
}

static bool check_content(const sevenzip_substream *part, uint32_t crc32, failure *why)
{
    const entry summed = {.crc32 = part->checksum.crc32, .has_crc32 = part->checksum.is_known};
    return check_sums(&summed, crc32, NULL, why) || blame_password(part->folder, why);
}

bool folder_reader_take(folder_reader *self, const sevenzip_substream *part, span *content,
                        failure *why)
{
    if (!move_to(self, part, why) || !fill(self, (size_t)part->size, why) ||
        !input_take(&self->decoded, (size_t)part->size, content, why))
        return false;
    return check_content(part, crc32_update(0, content->data, content->size), why);
}

bool folder_reader_pour(folder_reader *self, const sevenzip_substream *part, sink *to, failure *why)
{
    uint32_t crc32 = 0;
    return move_to(self, part, why) &&
           pour_until(self, part->offset + part->size, to, &crc32, why) &&
           check_content(part, crc32, why);
}

bool folder_reader_check_end(folder_reader *self, failure *why)
{
    return self->tree == NULL || self->loss.kind != FAILURE_NONE ||
           input_position(&self->decoded) < sevenzip_folder_size(self->folder) ||
           coder_tree_finish(self->tree, why) || blame_password(self->folder, why);
}

void folder_reader_leave(folder_reader *self)
{
    coder_tree_close(self->tree);
    self->tree = NULL;
    self->folder = NULL;
}

void folder_reader_free(folder_reader *self)
{
    folder_reader_leave(self);
    input_free(&self->decoded);
    coder_free(&self->coder);
}

/* A wrong key fails a short first file's checksum, or else makes a codec fail at once. */
static bool password_is_wrong(const folder_context *context, const sevenzip_substream *part)
{
    sevenzip_substream sample = *part;
    if (part->offset + part->size > WHOLE_CONTENT_MAX)
        sample = (sevenzip_substream){.folder = part->folder, .size = WHOLE_CONTENT_MAX};
    folder_reader reader = folder_reader_start(context);
    sink nowhere = sink_to_nowhere();
    failure why;
    const bool ok = folder_reader_pour(&reader, &sample, &nowhere, &why);
    folder_reader_free(&reader);
    return !ok && why.kind == FAILURE_PASSWORD;
}

void folder_try_password(const folder_context *context, const sevenzip_substream *part)
{
    password *secret = context->keys->secret;
    if (!part->folder->is_encrypted || part->size == 0 || secret->is_confirmed)
        return;
    while (secret->file == NULL && password_is_wrong(context, part) && password_try_again(secret))
        keyring_wipe(context->keys);
    password_confirm(secret);
}

uint64_t folder_memory(const sevenzip_folder *folder)
{
    uint64_t total = WHOLE_CONTENT_MAX;
    for (size_t i = 0; i < folder->coder_count; i++)
        total += codec_source_memory(&folder->coders[i]);
    return total;
}
