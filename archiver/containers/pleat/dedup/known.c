#include "archiver/containers/pleat/dedup/known.h"

void known_start(known_content *self, version_store *store)
{
    *self = (known_content){.store = store};
    if (store->base != NULL)
        self->old = old_content_start(store->base, store->settings);
}

void known_free(known_content *self)
{
    old_content_free(&self->old);
    name_table_free(&self->contents.rows);
    name_table_free(&self->chunks.rows);
    buffer_free(&self->heights);
    arena_free(&self->keys);
}

/* Loads the old digests of chunks or contents, with which their rows begin. Of two rows with one
 * digest the later counts, since it was written because the earlier was unusable. */
static bool load_old(known_content *self, known_digests *known, table_kind kind, failure *why)
{
    solid_index *base = self->store->base;
    const uint32_t count =
        base != NULL && !known->has_old ? solid_index_table(base, kind)->rows : 0;
    known->has_old = true;
    for (uint32_t row = 0; row < count; row++) {
        const char *digest = solid_index_row(base, kind, row, why);
        if (digest == NULL ? !old_content_tolerate(&self->old, why)
                           : !name_table_set(&known->rows, digest, DIGEST_SIZE, row, why))
            return false;
    }
    return true;
}

static const uint32_t *look_up(const known_digests *known, const uint8_t digest[DIGEST_SIZE])
{
    return name_table_find(&known->rows, (const char *)digest, DIGEST_SIZE);
}

static bool remember(known_content *self, known_digests *known, const uint8_t digest[DIGEST_SIZE],
                     uint32_t row, failure *why)
{
    const char *key = arena_copy(&self->keys, digest, DIGEST_SIZE, why);
    return key != NULL && name_table_set(&known->rows, key, DIGEST_SIZE, row, why);
}

static bool is_old_row(const known_content *self, table_kind kind, uint32_t row)
{
    return self->store->base != NULL && row < solid_index_table(self->store->base, kind)->rows;
}

bool known_find_chunk(known_content *self, const uint8_t digest[DIGEST_SIZE], extent *where,
                      failure *why)
{
    *where = (extent){0};
    if (!load_old(self, &self->chunks, TABLE_CHUNKS, why))
        return false;
    const uint32_t *row = look_up(&self->chunks, digest);
    if (row == NULL)
        return true;
    const bool is_old = is_old_row(self, TABLE_CHUNKS, *row);
    const chunk_row *known =
        is_old ? solid_index_row(self->store->base, TABLE_CHUNKS, *row, why)
               : table_builder_row(&self->store->index.tables[TABLE_CHUNKS], *row);
    bool is_usable = true;
    if (known == NULL || (is_old && !old_chunk_is_usable(&self->old, known, &is_usable, why)))
        return false;
    if (is_usable)
        *where = known->where;
    return true;
}

bool known_add_chunk(known_content *self, const uint8_t digest[DIGEST_SIZE], extent where,
                     failure *why)
{
    index_builder *index = &self->store->index;
    const uint32_t row = table_builder_count(&index->tables[TABLE_CHUNKS]);
    chunk_row chunk = {.where = where};
    memcpy(chunk.digest, digest, DIGEST_SIZE);
    return index_builder_add_chunk(index, &chunk, why) &&
           remember(self, &self->chunks, digest, row, why);
}

static uint32_t old_content_count(const known_content *self)
{
    const solid_index *base = self->store->base;
    return base != NULL ? solid_index_table(base, TABLE_CONTENTS)->rows : 0;
}

unsigned known_height(const known_content *self, uint32_t row)
{
    return row < old_content_count(self) ? old_content_height(&self->old, row)
                                         : self->heights.data[row - old_content_count(self)];
}

void known_set_height(known_content *self, uint32_t row, unsigned height)
{
    self->heights.data[row - old_content_count(self)] = (uint8_t)height;
}

bool known_find_content(known_content *self, const uint8_t digest[DIGEST_SIZE], unsigned max_height,
                        uint32_t *row, failure *why)
{
    if (!load_old(self, &self->contents, TABLE_DIGESTS, why))
        return false;
    const uint32_t *known = look_up(&self->contents, digest);
    bool is_found = known != NULL;
    if (is_found && is_old_row(self, TABLE_CONTENTS, *known) &&
        !old_content_is_usable(&self->old, *known, &is_found, why))
        return false;
    *row = is_found && known_height(self, *known) <= max_height ? *known : NO_CONTENT;
    return true;
}

bool known_add_content(known_content *self, const uint8_t digest[DIGEST_SIZE], unsigned height,
                       uint32_t *row, failure *why)
{
    return buffer_append(&self->heights, &(uint8_t){(uint8_t)height}, 1, why) &&
           index_builder_add_content(&self->store->index, digest, row, why) &&
           remember(self, &self->contents, digest, *row, why);
}
