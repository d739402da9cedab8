#include "archiver/containers/pleat/read/page_reader.h"

enum { MOST_HELD = 32 << 20 };

typedef struct held_block {
    uint32_t number;
    uint8_t raw[];
} held_block;

static void let_go(page_reader *self)
{
    name_table_free(&self->held);
    arena_free(&self->pool);
    self->blocks.count = self->held_size = 0;
}

static const held_block *hold(page_reader *self, uint32_t number, const block_row *row,
                              failure *why)
{
    const uint32_t *known = name_table_find(&self->held, (const char *)&number, sizeof number);
    if (known != NULL)
        return self->blocks.items[*known];
    if (self->held_size > min_u64(MOST_HELD, self->index->memory->limit / 4))
        let_go(self);
    held_block *added =
        plugin_decoder_read(self->decoder, self->index->file, number, row, &self->raw, why)
            ? arena_take(&self->pool, sizeof *added + self->raw.size, why)
            : NULL;
    if (added == NULL)
        return NULL;
    added->number = number;
    memcpy(added->raw, self->raw.data, self->raw.size);
    self->held_size += self->raw.size;
    return array_push(&self->blocks, added, why) &&
                   name_table_set(&self->held, (const char *)&added->number, sizeof number,
                                  (uint32_t)self->blocks.count - 1, why)
               ? added
               : NULL;
}

/* The bytes last until the next call. */
static bool read_extent_of_index(page_reader *self, extent where, span *bytes, failure *why)
{
    const block_row *row = solid_index_block_of(self->index, where, why);
    const held_block *block = row != NULL ? hold(self, where.block, row, why) : NULL;
    if (block != NULL)
        *bytes = (span){block->raw + where.offset, where.length};
    return block != NULL;
}

/* A directory that has a block to itself is of no use to other versions, and is not held. */
static bool copy_directory(page_reader *self, extent where, buffer *to, failure *why)
{
    const block_row *row = solid_index_block_of(self->index, where, why);
    if (row != NULL && row->label.raw_size == where.length)
        return plugin_decoder_read(self->decoder, self->index->file, where.block, row, to, why);
    span bytes;
    to->size = 0;
    return read_extent_of_index(self, where, &bytes, why) &&
           buffer_append(to, bytes.data, bytes.size, why);
}

bool page_reader_directory(page_reader *self, const commit *of, version_directory *to, failure *why)
{
    directory_free(&to->listed);
    return copy_directory(self, of->directory, &to->bytes, why) &&
           directory_of_version(span_of_buffer(&to->bytes), of, self->index->memory->limit,
                                &to->listed, why);
}

bool page_reader_entries(page_reader *self, const directory *listed, size_t page,
                         solid_entry_list *entries, memory_budget *memory, failure *why)
{
    span bytes;
    return read_extent_of_index(self, listed->entries.pages.items[page].where, &bytes, why) &&
           entries_of_page(bytes, listed, page, entries, memory, why);
}

bool page_reader_all_entries(page_reader *self, const directory *listed, solid_entry_list *entries,
                             memory_budget *memory, failure *why)
{
    bool ok = true;
    for (size_t page = 0; ok && page < listed->entries.pages.count; page++)
        ok = page_reader_entries(self, listed, page, entries, memory, why);
    return ok;
}

void page_reader_free(page_reader *self)
{
    let_go(self);
    array_free(&self->blocks);
    buffer_free(&self->raw);
}

void version_directory_free(version_directory *unused)
{
    directory_free(&unused->listed);
    buffer_free(&unused->bytes);
}
