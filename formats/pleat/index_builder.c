#include "formats/pleat/index_builder.h"

#include "formats/pleat/changes.h"

enum {
    FULL_PAGE = 1024,
    FULL_BLOCK_TABLE_PAGE = 256,
    /* Many pages of entries are padded to this, so that the low bytes of their offsets and lengths
     * are all alike, and take no room in a directory once it is compressed. */
    PAGE_ALIGNMENT = 128,
    MANY_PAGES = 128,
    /* A merge rewrites only so many old rows, or a multiple of the new ones. */
    CONTENTS_TO_REWRITE = 256,
    HASHES_TO_REWRITE = 64,
    REWRITTEN_PER_NEW_ROW = 3
};

bool table_builder_start(table_builder *table, table_kind kind, solid_index *base, failure *why)
{
    *table = (table_builder){.row_size = (uint32_t)table_row_size(kind),
                             .full_page = kind == TABLE_BLOCKS ? FULL_BLOCK_TABLE_PAGE : FULL_PAGE};
    if (base == NULL)
        return true;
    if (!table_builder_resume(table, solid_index_table(base, kind), why))
        return false;
    for (uint32_t number; (number = table_builder_count(table)) < table->list.rows;) {
        const void *row = solid_index_row(base, kind, number, why);
        if (row == NULL && failure_is_damage(why))
            table_builder_pass_page(table, number);
        else if (row == NULL || !table_builder_add(table, row, why))
            return false;
    }
    return true;
}

static bool keep_texts(index_builder *self, const directory *latest, failure *why)
{
    self->comment.size = self->preferences.size = 0;
    return buffer_append(&self->comment, latest->comment.data, latest->comment.size, why) &&
           buffer_append(&self->preferences, latest->preferences.data, latest->preferences.size,
                         why);
}

bool index_builder_start(index_builder *self, solid_index *base, failure *why)
{
    *self = (index_builder){.has_version = base != NULL};
    for (table_kind kind = 0; kind < TABLE_BLOCKS; kind++) {
        if (!table_builder_start(&self->tables[kind], kind, base, why))
            return false;
    }
    if (base == NULL)
        return true;
    directory *listed = &base->directory;
    self->unexamined = listed->unexamined;
    self->has_unwrapped = base->commit.features.has_unwrapped;
    for (size_t i = 0; i < listed->entries.pages.count; i++) {
        const table_page *old = &listed->entries.pages.items[i];
        known_page page = {listed->first_keys.items[i], .where = old->where, .rows = old->rows};
        if (!solid_index_bytes(base, page.where, &page.bytes, why) ||
            !array_push(&self->known_pages, page, why))
            return false;
    }
    return keep_texts(self, listed, why);
}

void index_builder_free(index_builder *self)
{
    for (size_t i = 0; i < COUNT_OF(self->tables); i++)
        table_builder_free(&self->tables[i]);
    array_free(&self->known_pages);
    buffer_free(&self->comment);
    buffer_free(&self->preferences);
    arena_free(&self->known_bytes);
    arena_free(&self->pool);
}

bool index_builder_add_content(index_builder *self, const uint8_t digest[DIGEST_SIZE],
                               uint32_t *number, failure *why)
{
    *number = table_builder_count(&self->tables[TABLE_CONTENTS]);
    return table_builder_add(&self->tables[TABLE_CONTENTS], &(content_row){0}, why) &&
           table_builder_add(&self->tables[TABLE_DIGESTS], digest, why);
}

bool index_builder_place_content(index_builder *self, uint32_t number, const extent *extents,
                                 size_t count, failure *why)
{
    content_row *row = table_builder_row(&self->tables[TABLE_CONTENTS], number);
    *row = (content_row){arena_copy(&self->pool, extents, count * sizeof *extents, why),
                         .count = count};
    for (size_t i = 0; i < count; i++)
        row->size += extents[i].length;
    return row->extents != NULL;
}

bool index_builder_place_unwrapped(index_builder *self, uint32_t number, const unwrapped_row *parts,
                                   failure *why)
{
    static const extent no_extents[1];
    content_row *row = table_builder_row(&self->tables[TABLE_CONTENTS], number);
    *row = (content_row){.extents = no_extents,
                         .size = unwrapped_size(parts),
                         .unwrapped = unwrapped_copy(parts, &self->pool, why)};
    self->has_unwrapped = true;
    return row->unwrapped != NULL;
}

bool index_builder_add_chunk(index_builder *self, const chunk_row *chunk, failure *why)
{
    return table_builder_add(&self->tables[TABLE_CHUNKS], chunk, why);
}

bool index_builder_has_snapshot(const index_builder *self, const snapshot *version, bool *has_it,
                                failure *why)
{
    *has_it = self->has_version &&
              compare_keys(version->comment, span_of_buffer(&self->comment)) == 0 &&
              compare_keys(version->preferences, span_of_buffer(&self->preferences)) == 0;
    for (size_t i = 0; i < COUNT_OF(self->tables); i++)
        *has_it &= table_builder_count(&self->tables[i]) == self->tables[i].list.rows;
    return !*has_it ||
           pages_have_entries(&self->known_pages, version->entries, version->count, has_it, why);
}

typedef struct version_composer {
    index_builder *builder;
    page_store *store;
    directory listed;
    known_pages pages; /* this version's pages of entries */
    buffer bytes;
    arena known_bytes;
    bool pads_pages;
} version_composer;

static bool keep_bytes(version_composer *self, span *bytes, failure *why)
{
    bytes->data = arena_copy(&self->known_bytes, bytes->data, bytes->size, why);
    return bytes->data != NULL;
}

static bool store_new_page(version_composer *self, const solid_entry *entries, known_page *page,
                           failure *why)
{
    static const uint8_t zeros[PAGE_ALIGNMENT];
    buffer *bytes = &self->bytes;
    if (!entry_page_compose(bytes, entries, page->rows, why) ||
        !buffer_append(bytes, zeros, self->pads_pages ? -bytes->size % PAGE_ALIGNMENT : 0, why))
        return false;
    page->bytes = span_of_buffer(bytes);
    return self->store->put(self->store, PAGE_VITAL, page->bytes, &page->where, why);
}

static bool store_entry_page(version_composer *self, const solid_entry *entries,
                             const planned_page *planned, failure *why)
{
    known_page page = {.rows = (uint32_t)planned->rows};
    if (planned->shared != NULL)
        page = *planned->shared;
    if ((planned->shared == NULL && !store_new_page(self, entries, &page, why)) ||
        !keep_bytes(self, &page.bytes, why) || !key_of_entry(&self->bytes, &entries->entry, why))
        return false;
    const size_t length = self->pages.count > 0
                              ? separator_length(&entries[-1].entry, &entries->entry)
                              : self->bytes.size;
    page.first_key = (span){self->bytes.data, length};
    return keep_bytes(self, &page.first_key, why) &&
           array_push(&self->listed.first_keys, page.first_key, why) &&
           array_push(&self->pages, page, why) &&
           page_list_add(&self->listed.entries,
                         (table_page){.rows = page.rows, .where = page.where}, why);
}

static bool compose_rows(buffer *bytes, table_kind kind, const void *rows, size_t count,
                         failure *why)
{
    if (kind == TABLE_CONTENTS)
        return content_page_compose(bytes, rows, count, why);
    if (kind == TABLE_CHUNKS)
        return chunk_page_compose(bytes, rows, count, why);
    bytes->size = 0;
    return buffer_append(bytes, rows, count * DIGEST_SIZE, why);
}

static bool store_table(version_composer *self, table_kind kind, failure *why)
{
    table_builder *table = &self->builder->tables[kind];
    const uint64_t new_rows = table_builder_count(table) - table->list.rows;
    table_builder_reopen(table,
                         max_u64(kind == TABLE_CONTENTS ? CONTENTS_TO_REWRITE : HASHES_TO_REWRITE,
                                 REWRITTEN_PER_NEW_ROW * new_rows));
    for (table_page page; (page = table_builder_next_page(table)).rows > 0;) {
        if (!compose_rows(&self->bytes, kind, table_builder_row(table, page.first_row), page.rows,
                          why) ||
            !self->store->put(self->store, kind == TABLE_CONTENTS ? PAGE_VITAL : PAGE_HASHES,
                              span_of_buffer(&self->bytes), &page.where, why) ||
            !page_list_add(&table->list, page, why))
            return false;
    }
    return page_list_copy(&self->listed.tables[kind], &table->list, why);
}

bool index_builder_store(index_builder *self, const snapshot *version, page_store *store,
                         extent *root, change_record *changes, failure *why)
{
    version_composer composer = {.builder = self,
                                 .store = store,
                                 .listed = {.comment = version->comment,
                                            .preferences = version->preferences,
                                            .unexamined = self->unexamined}};
    page_plan plan = {0};
    bool ok = plan_pages(&self->known_pages, version->entries, version->count, &plan, why);
    composer.pads_pages = plan.count >= MANY_PAGES;
    changes->size = 0;
    ok = ok && (!self->has_version ||
                changes_compose(changes, &self->known_pages, &plan, version->entries, why));
    for (size_t i = 0, at = 0; ok && i < plan.count; at += plan.items[i++].rows)
        ok = store_entry_page(&composer, version->entries + at, &plan.items[i], why);
    array_free(&plan);
    for (table_kind kind = 0; ok && kind < TABLE_BLOCKS; kind++)
        ok = store_table(&composer, kind, why);
    ok = ok && directory_compose(&composer.bytes, &composer.listed, why) &&
         store->put(store, PAGE_DIRECTORY, span_of_buffer(&composer.bytes), root, why) &&
         keep_texts(self, &composer.listed, why);
    array_free(&self->known_pages);
    arena_free(&self->known_bytes);
    self->known_pages = composer.pages;
    self->known_bytes = composer.known_bytes;
    self->has_version = true;
    directory_free(&composer.listed);
    buffer_free(&composer.bytes);
    return ok;
}
