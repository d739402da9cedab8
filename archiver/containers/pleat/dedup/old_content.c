#include "archiver/containers/pleat/dedup/old_content.h"

#include "archiver/codecs/registry/installed.h"
#include "archiver/containers/pleat/read/row_reader.h"
#include "formats/base/digest.h"

typedef enum block_verdict { BLOCK_UNCHECKED, BLOCK_USABLE, BLOCK_UNUSABLE } block_verdict;

typedef struct row_verdict {
    bool is_judged;
    bool is_usable;
    uint8_t height;
} row_verdict;

old_content old_content_start(solid_index *index, const pack_settings *settings)
{
    return (old_content){.index = index,
                         .settings = settings,
                         .decoder =
                             plugin_decoder_start(settings->codecs, settings->allowed.memory)};
}

void old_content_free(old_content *self)
{
    plugin_decoder_free(&self->decoder);
    array_free(&self->proven);
    buffer_free(&self->raw);
}

bool old_content_tolerate(old_content *self, const failure *why)
{
    if (!failure_is_damage(why) && why->kind != FAILURE_UNSUPPORTED && why->kind != FAILURE_FAULTY)
        return false;
    if (!self->has_warned)
        report_remark(self->settings->log, SEVERITY_WARNING, REMEDY_TEST,
                      "%s; new content is stored without relying on that", why->text);
    self->has_warned = true;
    return true;
}

static bool decode_block(old_content *self, uint32_t number, const block_row *row, failure *why)
{
    if (self->raw.size > 0 && self->raw_block == number)
        return true;
    self->raw_block = number;
    if (plugin_decoder_read(&self->decoder, self->index->file, number, row, &self->raw, why))
        return true;
    self->raw.size = 0;
    return false;
}

static bool digest_of_extents(old_content *self, const content_row *content,
                              uint8_t digest[DIGEST_SIZE], failure *why)
{
    digest_state state;
    digest_start(&state);
    for (const extent *at = content->extents; at < content->extents + content->count; at++) {
        const block_row *row = solid_index_block_of(self->index, *at, why);
        if (row == NULL || !decode_block(self, at->block, row, why))
            return false;
        digest_update(&state, self->raw.data + at->offset, at->length);
    }
    digest_finish(&state, digest);
    return true;
}

static bool decodes_to(old_content *self, const content_row *content,
                       const uint8_t expected[DIGEST_SIZE], const pleat_codec *codec, failure *why)
{
    uint8_t digest[DIGEST_SIZE];
    return digest_of_extents(self, content, digest, why) &&
           (memcmp(digest, expected, DIGEST_SIZE) == 0 ||
            fail(why, FAILURE_FAULTY, "the method %s does not give back what a block was made from",
                 codec->name));
}

/* A bundled codec decodes all that any release wrote with it, so the record's hash is enough.
 * Another plugin of the right name may be a different program from the one that wrote the block, so
 * it must give back `content`, which has an extent there. Parity is not consulted: a block that
 * needs it is one accident away from being lost. */
static bool check_block(old_content *self, uint32_t number, const block_row *row,
                        const content_row *content, const uint8_t digest[DIGEST_SIZE], failure *why)
{
    solid_file *file = self->index->file;
    const record_header expected = solid_file_expect(file, RECORD_BLOCK, number, &row->place);
    const pleat_codec *codec = codec_of_label(self->decoder.codecs, &row->label, why);
    return codec != NULL &&
           record_check_payload(file->from, file->size, row->place.offset, &expected, why) &&
           (codec_installation(codec)->origin.is_bundled ||
            decodes_to(self, content, digest, codec, why));
}

static bool check_extents(old_content *self, const content_row *content,
                          const uint8_t digest[DIGEST_SIZE], bool *is_usable, failure *why)
{
    solid_index *index = self->index;
    if (self->verdicts == NULL &&
        (self->verdicts = budget_take(index->memory, solid_index_table(index, TABLE_BLOCKS)->rows,
                                      1, why)) == NULL)
        return false;
    *is_usable = false;
    for (const extent *at = content->extents; at < content->extents + content->count; at++) {
        const block_row *row = solid_index_block_of(index, *at, why);
        if (row == NULL)
            return old_content_tolerate(self, why);
        uint8_t *verdict = &self->verdicts[at->block];
        if (*verdict == BLOCK_UNUSABLE)
            return true;
        if (*verdict == BLOCK_UNCHECKED &&
            !check_block(self, at->block, row, content, digest, why)) {
            *verdict = BLOCK_UNUSABLE;
            return old_content_tolerate(self, why);
        }
        *verdict = BLOCK_USABLE;
    }
    *is_usable = true;
    return true;
}

bool old_chunk_is_usable(old_content *self, const chunk_row *chunk, bool *is_usable, failure *why)
{
    const content_row alone = {&chunk->where, 1, chunk->where.length, NULL};
    return check_extents(self, &alone, chunk->digest, is_usable, why);
}

static bool digest_of_rebuilt(old_content *self, uint32_t number, uint8_t digest[DIGEST_SIZE],
                              failure *why)
{
    digest_state state;
    digest_sink to = digest_sink_of(&state, &null_sink);
    row_reader reader;
    digest_start(&state);
    const bool ok = row_reader_start(&reader, self->index, self->settings->codecs,
                                     self->settings->allowed, why) &&
                    row_reader_add(&reader, number, why) &&
                    row_reader_pour(&reader, number, SIZE_UNKNOWN, &to.sink, why);
    row_reader_free(&reader);
    digest_finish(&state, digest);
    return ok;
}

bool old_content_digest(old_content *self, uint32_t number, uint8_t digest[DIGEST_SIZE],
                        failure *why)
{
    const content_row *content = solid_index_row(self->index, TABLE_CONTENTS, number, why);
    return content != NULL &&
           (content->unwrapped != NULL ? digest_of_rebuilt(self, number, digest, why)
                                       : digest_of_extents(self, content, digest, why));
}

/* As with a codec, one from elsewhere must show once that it is the program that the row needs. */
static bool check_unwrapper(old_content *self, uint32_t number, const unwrapper_label *label,
                            const uint8_t expected[DIGEST_SIZE], failure *why)
{
    const installed_unwrapper *unwrapper = unwrapper_of_label(self->settings->codecs, label, why);
    uint8_t digest[DIGEST_SIZE];
    if (unwrapper == NULL || unwrapper->origin.is_bundled ||
        text_list_has(self->proven, label->name))
        return unwrapper != NULL;
    return digest_of_rebuilt(self, number, digest, why) &&
           (memcmp(digest, expected, DIGEST_SIZE) == 0 ||
            fail(why, FAILURE_FAULTY, "the unwrapper %s does not rebuild a file", label->name)) &&
           text_list_add(&self->proven, label->name, why);
}

/* A row counts as unusable while it is being judged, so one that leads back to itself stays so. */
static bool judge_row(old_content *self, uint32_t number, unsigned max_height, failure *why)
{
    const content_row *content = solid_index_row(self->index, TABLE_CONTENTS, number, why);
    const uint8_t *digest =
        content != NULL ? solid_index_row(self->index, TABLE_DIGESTS, number, why) : NULL;
    if (digest == NULL)
        return old_content_tolerate(self, why);
    row_verdict *verdict = &self->row_verdicts[number];
    if (verdict->is_judged)
        return true;
    verdict->is_judged = true;
    const unwrapped_row *parts = content->unwrapped;
    if (parts == NULL)
        return check_extents(self, content, digest, &verdict->is_usable, why);
    const uint32_t count = solid_index_table(self->index, TABLE_CONTENTS)->rows;
    for (const content_slice *at = parts->slices; at < parts->slices + parts->slice_count; at++) {
        if (max_height == 0 || at->content >= count)
            return true;
        if (!judge_row(self, at->content, max_height - 1, why))
            return false;
        const row_verdict part = self->row_verdicts[at->content];
        if (!part.is_usable || part.height >= MAX_HEIGHT)
            return true;
        verdict->height = (uint8_t)max_u64(verdict->height, part.height + 1U);
    }
    verdict->is_usable = check_unwrapper(self, number, &parts->label, digest, why);
    return verdict->is_usable || old_content_tolerate(self, why);
}

bool old_content_is_usable(old_content *self, uint32_t number, bool *is_usable, failure *why)
{
    solid_index *index = self->index;
    if ((self->row_verdicts == NULL &&
         (self->row_verdicts =
              budget_take(index->memory, solid_index_table(index, TABLE_CONTENTS)->rows,
                          sizeof(row_verdict), why)) == NULL) ||
        !judge_row(self, number, MAX_HEIGHT, why))
        return false;
    *is_usable = self->row_verdicts[number].is_usable;
    return true;
}

unsigned old_content_height(const old_content *self, uint32_t number)
{
    return self->row_verdicts[number].height;
}
