#include "formats/pleat/index.h"

#include "formats/pleat/history.h"

/* What was read, or why it could not be. Both are NULL until the first try. */
typedef struct loaded {
    const uint8_t *bytes;
    const failure *loss;
} loaded;

typedef struct loaded_page {
    loaded rows;
    loaded *blocks; /* for a page of the block table: the raw bytes of each row's block */
} loaded_page;

const page_list *solid_index_table(const solid_index *index, table_kind kind)
{
    return kind == TABLE_BLOCKS ? &index->commit.block_table : &index->directory.tables[kind];
}

/* Keeps a failure, so that a damaged page is read once and not for each of its rows. */
static void remember_loss(solid_index *index, loaded *what, const failure *why)
{
    failure ignored;
    failure *kept = budget_take(index->memory, 1, sizeof *kept, &ignored);
    if (kept != NULL)
        *kept = *why;
    what->loss = kept;
}

static bool is_at_hand(const loaded *what, failure *why)
{
    if (what->loss != NULL)
        *why = *what->loss;
    return what->bytes != NULL;
}

static bool read_page(solid_index *index, table_kind kind, const table_page *page, span *bytes,
                      failure *why)
{
    if (kind != TABLE_BLOCKS)
        return solid_index_bytes(index, page->where, bytes, why);
    const bool ok = solid_file_read(index->file, RECORD_BLOCK_TABLE, page->first_row, &page->place,
                                    &index->payload, why);
    *bytes = span_of_buffer(&index->payload);
    return ok;
}

static const uint8_t *load_rows(solid_index *index, table_kind kind, const table_page *page,
                                loaded_page *state, failure *why)
{
    span bytes;
    if (!read_page(index, kind, page, &bytes, why))
        return NULL;
    if (kind == TABLE_DIGESTS)
        return bytes.size / DIGEST_SIZE >= page->rows ||
                       fail_index(why, "a page of digests is too short")
                   ? bytes.data
                   : NULL;
    memory_budget *memory = index->memory;
    void *rows = budget_take(memory, page->rows, table_row_size(kind), why);
    if (rows == NULL)
        return NULL;
    if (kind == TABLE_CONTENTS)
        return content_page_parse(bytes, rows, page->rows, memory, why) ? rows : NULL;
    if (kind == TABLE_CHUNKS)
        return chunk_page_parse(bytes, rows, page->rows, why) ? rows : NULL;
    state->blocks = budget_take(memory, page->rows, sizeof(loaded), why);
    return state->blocks != NULL && budget_charge(memory, bytes.size, 1, why) &&
                   block_table_parse(bytes, rows, page->rows, &memory->pool, why)
               ? rows
               : NULL;
}

/* A row, with the place where its block is kept if it is one of the block table. */
typedef struct found_row {
    const void *row;
    loaded *block;
} found_row;

static bool find_own_row(solid_index *index, table_kind kind, uint32_t row, found_row *found,
                         failure *why)
{
    const page_list *table = solid_index_table(index, kind);
    if (row >= table->rows)
        return fail_index(why, kind == TABLE_BLOCKS ? "an extent is in a block that does not exist"
                                                    : "an entry has content that does not exist");
    const size_t number = page_list_find(table, row);
    const table_page *page = &table->pages.items[number];
    loaded_page *state = &index->pages[kind][number];
    if (state->rows.bytes == NULL && state->rows.loss == NULL &&
        (state->rows.bytes = load_rows(index, kind, page, state, why)) == NULL)
        remember_loss(index, &state->rows, why);
    if (!is_at_hand(&state->rows, why))
        return false;
    found->row = state->rows.bytes + (row - page->first_row) * table_row_size(kind);
    found->block = kind == TABLE_BLOCKS ? &state->blocks[row - page->first_row] : NULL;
    return true;
}

/* A lost page may have been merged from pages that older versions still have. */
static bool find_row(solid_index *index, table_kind kind, uint32_t row, found_row *found,
                     failure *why)
{
    if (find_own_row(index, kind, row, found, why))
        return true;
    if (!failure_is_damage(why) && !index->file->salvages)
        return false;
    failure ignored;
    for (solid_index *at = index; row < solid_index_table(at, kind)->rows;) {
        if ((at = solid_index_older(at)) == NULL)
            break;
        if (find_own_row(at, kind, row, found, &ignored)) {
            index->file->has_used_copy = true;
            return true;
        }
    }
    return false;
}

const void *solid_index_row(solid_index *index, table_kind kind, uint32_t row, failure *why)
{
    found_row found;
    return find_row(index, kind, row, &found, why) ? found.row : NULL;
}

static bool find_block(solid_index *index, extent where, found_row *found, failure *why)
{
    return find_row(index, TABLE_BLOCKS, where.block, found, why) &&
           ((uint64_t)where.offset + where.length <=
                ((const block_row *)found->row)->label.raw_size ||
            fail_index(why, "an extent goes past the end of its block"));
}

const block_row *solid_index_block_of(solid_index *index, extent where, failure *why)
{
    found_row found;
    return find_block(index, where, &found, why) ? found.row : NULL;
}

static const uint8_t *load_block(solid_index *index, uint32_t number, const block_row *row,
                                 failure *why)
{
    span coded;
    if (!budget_charge(index->memory, row->label.raw_size, 1, why))
        return NULL;
    if (!solid_file_read_block(index->file, number, row, &index->payload, &coded, why)) {
        /* Every older version may be asked for the same lost block. */
        index->memory->used -= row->label.raw_size;
        return NULL;
    }
    return index->decoder->decode(index->decoder, &row->label, coded, &index->raw, why)
               ? arena_copy(&index->memory->pool, index->raw.data, index->raw.size, why)
               : NULL;
}

bool solid_index_bytes(solid_index *index, extent where, span *bytes, failure *why)
{
    found_row found;
    if (!find_block(index, where, &found, why))
        return false;
    loaded *block = found.block;
    if (block->bytes == NULL && block->loss == NULL &&
        (block->bytes = load_block(index, where.block, found.row, why)) == NULL)
        remember_loss(index, block, why);
    if (!is_at_hand(block, why))
        return false;
    *bytes = (span){block->bytes + where.offset, where.length};
    return true;
}

static bool find_unread_block(solid_index *index, uint32_t number, found_row *found)
{
    failure ignored;
    return find_own_row(index, TABLE_BLOCKS, number, found, &ignored) &&
           found->block->bytes == NULL && found->block->loss == NULL;
}

const block_row *solid_index_unread_block(solid_index *index, uint32_t number)
{
    found_row found;
    return find_unread_block(index, number, &found) ? found.row : NULL;
}

void solid_index_keep_block(solid_index *index, uint32_t number, span raw)
{
    found_row found;
    failure ignored;
    if (find_unread_block(index, number, &found) &&
        budget_charge(index->memory, raw.size, 1, &ignored))
        found.block->bytes = arena_copy(&index->memory->pool, raw.data, raw.size, &ignored);
}

bool directory_of_version(span bytes, const commit *of, uint64_t memory_limit, directory *to,
                          failure *why)
{
    *to = (directory){0};
    /* A page takes at least four bytes of a directory, and becomes a table_page. */
    return budget_charge(&(memory_budget){.limit = memory_limit}, bytes.size / 4,
                         sizeof(table_page), why) &&
           directory_parse(bytes, to, why) &&
           (to->entries.rows == of->summary.entries ||
            fail_index(why, "a version has not as many entries as its commit says"));
}

bool entries_of_page(span bytes, const directory *listed, size_t page, solid_entry_list *entries,
                     memory_budget *memory, failure *why)
{
    const uint32_t rows = listed->entries.pages.items[page].rows;
    if (!budget_charge(memory, rows, sizeof(solid_entry), why) ||
        !array_reserve(entries, rows, why) ||
        !entry_page_parse(bytes, directory_keys(listed, page), entries->items + entries->count,
                          rows, memory, why))
        return false;
    entries->count += rows;
    return true;
}

bool solid_index_directory(solid_index *index, const commit *of, directory *to, failure *why)
{
    *to = (directory){0};
    span bytes;
    return solid_index_bytes(index, of->directory, &bytes, why) &&
           directory_of_version(bytes, of, index->memory->limit, to, why);
}

bool solid_index_entries(solid_index *index, const directory *listed, size_t page,
                         solid_entry_list *entries, failure *why)
{
    span bytes;
    return solid_index_bytes(index, listed->entries.pages.items[page].where, &bytes, why) &&
           entries_of_page(bytes, listed, page, entries, index->memory, why);
}

static bool prepare_table(solid_index *index, table_kind kind, failure *why)
{
    const size_t count = solid_index_table(index, kind)->pages.count;
    index->pages[kind] = budget_take(index->memory, count, sizeof(loaded_page), why);
    return index->pages[kind] != NULL;
}

static bool open_tables(solid_index *index, failure *why)
{
    if (!prepare_table(index, TABLE_BLOCKS, why) ||
        !solid_index_directory(index, &index->commit, &index->directory, why))
        return false;
    for (table_kind kind = 0; kind < TABLE_BLOCKS; kind++) {
        if (!prepare_table(index, kind, why))
            return false;
    }
    return true;
}

bool solid_index_open(solid_index *index, solid_file *file, commit *version, block_decoder *decoder,
                      memory_budget *memory, failure *why)
{
    /* A directory is in a block of its own version, so no older one could help to find it. */
    *index = (solid_index){.file = file,
                           .decoder = decoder,
                           .memory = memory,
                           .commit = *version,
                           .has_sought_older = true};
    *version = (commit){0};
    const bool ok = open_tables(index, why);
    index->has_sought_older = false;
    return ok;
}

static void close_one(solid_index *index)
{
    commit_free(&index->commit);
    directory_free(&index->directory);
    buffer_free(&index->payload);
    buffer_free(&index->raw);
}

solid_index *solid_index_older(solid_index *index)
{
    if (index->has_sought_older)
        return index->older;
    index->has_sought_older = true;
    failure ignored;
    solid_index *older = budget_take(index->memory, 1, sizeof *older, &ignored);
    for (const commit *later = &index->commit; older != NULL && later->version > 1;
         later = &older->commit) {
        commit previous;
        const bool has_previous = history_previous(
            index->file, later, !index->file->trusts_only_hashes, &previous, &ignored);
        close_one(older);
        if (!has_previous)
            commit_free(&previous);
        else if (solid_index_open(older, index->file, &previous, index->decoder, index->memory,
                                  &ignored))
            return index->older = older;
    }
    if (older != NULL)
        close_one(older);
    return NULL;
}

void solid_index_close(solid_index *index)
{
    for (; index != NULL; index = index->older)
        close_one(index);
}
