#include "archiver/containers/pleat/read/page_reader.h"

/* The bytes last until the next call. */
static bool read_bytes_at(page_reader *self, extent where, span *bytes, failure *why)
{
    const block_row *row = solid_index_block_of(self->index, where, why);
    if (row == NULL)
        return false;
    /* The blocks of an index may lie at any fixed distance, so their numbers are scrambled. */
    struct held_block *held = &self->blocks[(where.block * 0x9E3779B1U >> 16) % PAGE_READER_BLOCKS];
    if (held->raw.size == 0 || held->number != where.block) {
        const memory_budget *memory = self->index->memory;
        uint64_t used = 0;
        for (size_t i = 0; i < PAGE_READER_BLOCKS; i++)
            used += self->blocks[i].raw.capacity;
        if (used > memory->limit / 4)
            page_reader_free(self);
        held->number = where.block;
        if (!plugin_decoder_read(self->decoder, self->index->file, where.block, row, &held->raw,
                                 why)) {
            held->raw.size = 0;
            return false;
        }
    }
    *bytes = (span){held->raw.data + where.offset, where.length};
    return true;
}

bool page_reader_directory(page_reader *self, const commit *of, version_directory *to, failure *why)
{
    span bytes;
    directory_free(&to->listed);
    to->bytes.size = 0;
    return read_bytes_at(self, of->directory, &bytes, why) &&
           buffer_append(&to->bytes, bytes.data, bytes.size, why) &&
           directory_of_version(span_of_buffer(&to->bytes), of, self->index->memory->limit,
                                &to->listed, why);
}

bool page_reader_entries(page_reader *self, const directory *listed, size_t page,
                         solid_entry_list *entries, memory_budget *memory, failure *why)
{
    span bytes;
    return read_bytes_at(self, listed->entries.pages.items[page].where, &bytes, why) &&
           entries_of_page(bytes, listed, page, entries, memory, why);
}

void page_reader_free(page_reader *self)
{
    for (size_t i = 0; i < PAGE_READER_BLOCKS; i++)
        buffer_free(&self->blocks[i].raw);
}

void version_directory_free(version_directory *unused)
{
    directory_free(&unused->listed);
    buffer_free(&unused->bytes);
}
