#include "archiver/containers/pleat/read/row_reader.h"

/* Enough for a block of each kind of content, between which a file may go back and forth. */
enum { CACHE_SIZE = 96 << 20 };

bool row_reader_start(row_reader *self, solid_index *index, registry *codecs, resources allowed,
                      failure *why)
{
    *self = (row_reader){.settings = {.codecs = codecs, .allowed = allowed},
                         .reader = {.store = &self->pages}};
    return map_start(&self->map, NULL, &self->settings, why) &&
           row_mapper_start(&self->mapper, &self->map, index, why);
}

void row_reader_free(row_reader *self)
{
    reader_free(&self->reader);
    pages_free(&self->pages);
    row_mapper_free(&self->mapper);
    map_free(&self->map);
}

bool row_reader_add(row_reader *self, uint32_t number, failure *why)
{
    return map_row(&self->mapper, number, why) != NULL;
}

bool row_reader_pour(row_reader *self, uint32_t number, uint64_t size, sink *to, failure *why)
{
    const store_plan plan = {.cache_size = min_u64(CACHE_SIZE, self->settings.allowed.memory / 4),
                             .threads = 1,
                             .cursors = 1};
    const mapped_content *content = &self->map.contents.items[self->mapper.rows[number].content];
    return (self->pages.map != NULL || pages_start(&self->pages, &self->map, plan, why)) &&
           reader_pour(&self->reader, content, (data_region){0, min_u64(size, content->size)}, NULL,
                       to, why);
}
