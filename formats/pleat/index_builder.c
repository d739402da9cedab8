#include "formats/pleat/index_builder.h"

#include "formats/base/crc32.h"
#include "formats/base/digest.h"

#include <stdlib.h>

enum {
    FULL_PAGE = 1024,
    FULL_BLOCK_TABLE_PAGE = 256,
    /* A page of entries ends after a name whose CRC says so. An entry that is added or deleted then
     * changes one page, where pages of a fixed length would all shift. */
    MIN_ENTRIES = 64,
    ENTRY_CUT_MASK = 511,
    MAX_ENTRIES = 4096
};

typedef struct known_page {
    uint8_t digest[DIGEST_SIZE];
    extent where;
} known_page;

static int compare_digests(const void *a, const void *b)
{
    return memcmp(a, b, DIGEST_SIZE);
}

static void sort_known_pages(known_pages *pages)
{
    if (pages->count > 0)
        qsort(pages->items, pages->count, sizeof(known_page), compare_digests);
}

/* Sets the page's digest. If the latest version has the same bytes, also sets where they are. */
static bool find_known_page(const index_builder *self, span bytes, known_page *page)
{
    const size_t count = self->known_pages.count;
    digest_of(bytes.data, bytes.size, page->digest);
    const known_page *found = count > 0 ? bsearch(page->digest, self->known_pages.items, count,
                                                  sizeof *found, compare_digests)
                                        : NULL;
    if (found != NULL)
        page->where = found->where;
    return found != NULL;
}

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
    FOR_EACH (old, &listed->entries.pages) {
        known_page page = {.where = old->where};
        span bytes;
        if (!solid_index_bytes(base, page.where, &bytes, why))
            return false;
        digest_of(bytes.data, bytes.size, page.digest);
        if (!array_push(&self->known_pages, page, why))
            return false;
    }
    sort_known_pages(&self->known_pages);
    return keep_texts(self, listed, why);
}

void index_builder_free(index_builder *self)
{
    for (size_t i = 0; i < COUNT_OF(self->tables); i++)
        table_builder_free(&self->tables[i]);
    array_free(&self->known_pages);
    buffer_free(&self->comment);
    buffer_free(&self->preferences);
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

/* The last component alone decides, so copies of a folder are cut alike and compress together. */
static bool ends_page(const entry *last)
{
    const char *slash = strrchr(last->name, '/');
    const char *leaf = slash != NULL ? slash + 1 : last->name;
    return (crc32_update(0, (const uint8_t *)leaf, strlen(leaf)) & ENTRY_CUT_MASK) == 0;
}

/* Where leaves repeat, as in many folders with one index.html each, none of them may end a page.
 * Then the whole name with the least CRC does, which an insertion seldom changes either. */
static size_t page_length(const solid_entry *entries, size_t count)
{
    for (size_t length = MIN_ENTRIES; length < min_size(count, MAX_ENTRIES); length++) {
        if (ends_page(&entries[length - 1].entry))
            return length;
    }
    size_t best = count;
    uint32_t least = UINT32_MAX;
    for (size_t length = MIN_ENTRIES; count > MAX_ENTRIES && length <= MAX_ENTRIES; length++) {
        const entry *last = &entries[length - 1].entry;
        const uint32_t crc = crc32_update(0, (const uint8_t *)last->name, last->name_length);
        best = crc <= least ? length : best;
        least = crc <= least ? crc : least;
    }
    return best;
}

bool index_builder_has_snapshot(const index_builder *self, const snapshot *version, bool *has_it,
                                failure *why)
{
    *has_it = self->has_version &&
              compare_keys(version->comment, span_of_buffer(&self->comment)) == 0 &&
              compare_keys(version->preferences, span_of_buffer(&self->preferences)) == 0;
    for (size_t i = 0; i < COUNT_OF(self->tables); i++)
        *has_it &= table_builder_count(&self->tables[i]) == self->tables[i].list.rows;
    buffer bytes = {0};
    size_t pages = 0;
    bool ok = true;
    for (size_t at = 0, length; ok && *has_it && at < version->count; at += length, pages++) {
        known_page page;
        length = page_length(version->entries + at, version->count - at);
        ok = entry_page_compose(&bytes, version->entries + at, length, why);
        *has_it = ok && find_known_page(self, span_of_buffer(&bytes), &page);
    }
    *has_it &= pages == self->known_pages.count;
    buffer_free(&bytes);
    return ok;
}

typedef struct version_composer {
    index_builder *builder;
    page_store *store;
    directory listed;
    known_pages pages; /* this version's pages of entries */
    buffer bytes;
    arena keys;
} version_composer;

static bool store_entry_page(version_composer *self, const solid_entry *entries, size_t count,
                             failure *why)
{
    known_page page;
    if (!entry_page_compose(&self->bytes, entries, count, why))
        return false;
    const span bytes = span_of_buffer(&self->bytes);
    if ((!find_known_page(self->builder, bytes, &page) &&
         !self->store->put(self->store, PAGE_VITAL, bytes, &page.where, why)) ||
        !key_of_entry(&self->bytes, &entries->entry, why))
        return false;
    const span first = {arena_copy(&self->keys, self->bytes.data, self->bytes.size, why),
                        self->bytes.size};
    return first.data != NULL && array_push(&self->listed.first_keys, first, why) &&
           array_push(&self->pages, page, why) &&
           page_list_add(&self->listed.entries,
                         (table_page){.rows = (uint32_t)count, .where = page.where}, why);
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
    table_builder_reopen(table);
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
                         extent *root, failure *why)
{
    version_composer composer = {.builder = self,
                                 .store = store,
                                 .listed = {.comment = version->comment,
                                            .preferences = version->preferences,
                                            .unexamined = self->unexamined}};
    bool ok = true;
    for (size_t at = 0, length; ok && at < version->count; at += length) {
        length = page_length(version->entries + at, version->count - at);
        ok = store_entry_page(&composer, version->entries + at, length, why);
    }
    for (table_kind kind = 0; ok && kind < TABLE_BLOCKS; kind++)
        ok = store_table(&composer, kind, why);
    ok = ok && directory_compose(&composer.bytes, &composer.listed, why) &&
         store->put(store, PAGE_VITAL, span_of_buffer(&composer.bytes), root, why) &&
         keep_texts(self, &composer.listed, why);
    array_free(&self->known_pages);
    self->known_pages = composer.pages;
    self->has_version = true;
    sort_known_pages(&self->known_pages);
    directory_free(&composer.listed);
    buffer_free(&composer.bytes);
    arena_free(&composer.keys);
    return ok;
}
