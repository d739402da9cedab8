#include "archiver/containers/pleat/dedup/old_content.h"

#include "archiver/codecs/registry/installed.h"
#include "formats/base/digest.h"

typedef enum block_verdict { BLOCK_UNCHECKED, BLOCK_USABLE, BLOCK_UNUSABLE } block_verdict;

old_content old_content_start(solid_index *index, const pack_settings *settings)
{
    return (old_content){.index = index,
                         .log = settings->log,
                         .decoder =
                             plugin_decoder_start(settings->codecs, settings->allowed.memory)};
}

void old_content_free(old_content *self)
{
    plugin_decoder_free(&self->decoder);
    buffer_free(&self->raw);
}

bool old_content_tolerate(old_content *self, const failure *why)
{
    if (!failure_is_damage(why) && why->kind != FAILURE_UNSUPPORTED && why->kind != FAILURE_FAULTY)
        return false;
    if (!self->has_warned)
        report_remark(self->log, SEVERITY_WARNING, REMEDY_TEST,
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

static bool decodes_to(old_content *self, const content_row *content,
                       const uint8_t expected[DIGEST_SIZE], const pleat_codec *codec, failure *why)
{
    uint8_t digest[DIGEST_SIZE];
    return old_content_digest(self, content, digest, why) &&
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
    const content_row alone = {&chunk->where, 1, chunk->where.length};
    return check_extents(self, &alone, chunk->digest, is_usable, why);
}

bool old_content_is_usable(old_content *self, uint32_t number, const uint8_t digest[DIGEST_SIZE],
                           bool *is_usable, failure *why)
{
    const content_row *content = solid_index_row(self->index, TABLE_CONTENTS, number, why);
    *is_usable = false;
    return content != NULL ? check_extents(self, content, digest, is_usable, why)
                           : old_content_tolerate(self, why);
}

bool old_content_digest(old_content *self, const content_row *content, uint8_t digest[DIGEST_SIZE],
                        failure *why)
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
