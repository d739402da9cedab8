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

static const mapped_content *content_of(const row_reader *self, uint32_t number)
{
    return &self->map.contents.items[self->mapper.rows[number].content];
}

static bool start_pages(row_reader *self, failure *why)
{
    const resources allowed = self->settings.allowed;
    const store_plan plan = {.cache_size = min_u64(CACHE_SIZE, allowed.memory / 4),
                             .retained_size = one_pass_retained_size(allowed),
                             .threads = 1,
                             .cursors = 1};
    return self->pages.map != NULL || pages_start(&self->pages, &self->map, plan, why);
}

bool row_reader_announce(row_reader *self, uint32_t number, failure *why)
{
    const mapped_content *content = content_of(self, number);
    self->reader.releases = true;
    return start_pages(self, why) &&
           pages_want(&self->pages, content->first_extent, end_of_extents(content), why);
}

bool row_reader_pour(row_reader *self, uint32_t number, uint64_t size, sink *to, failure *why)
{
    const mapped_content *content = content_of(self, number);
    return start_pages(self, why) &&
           reader_pour(&self->reader, content, (data_region){0, min_u64(size, content->size)}, NULL,
                       to, why);
}
