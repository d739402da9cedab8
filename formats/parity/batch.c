#include "formats/parity/batch.h"

#include "formats/base/crc32.h"

#include <stdlib.h>

enum {
    MAX_BATCH_STRIPES = 256,
    MAX_BATCH_SUMS = 16 << 20,
    /* So many columns are added to a stripe's sums while those are in the processor's cache. */
    WINDOW_COLUMNS = 8
};

bool batch_start(parity_batch *self, const parity_group *group, const erasure_module *codes,
                 failure *why)
{
    const size_t rows = group->rows;
    const size_t columns = group->columns;
    const size_t capacity =
        min_size(min_size(MAX_BATCH_STRIPES, MAX_BATCH_SUMS / SHARD_SIZE / rows), group->stripes);
    const size_t sums_size = rows * capacity * SHARD_SIZE;
    const size_t window_size = WINDOW_COLUMNS * capacity * SHARD_SIZE;
    const size_t tables_size = rows * columns * ERASURE_TABLE_SIZE;
    const size_t size = sums_size + window_size + tables_size + (rows + columns) * columns;
    *self = (parity_batch){.group = group,
                           .codes = codes,
                           .capacity = capacity,
                           .stripes = calloc(capacity, sizeof(stripe_state)),
                           .sums = aligned_alloc(SHARD_SIZE, (size / SHARD_SIZE + 1) * SHARD_SIZE)};
    if (self->stripes == NULL || self->sums == NULL)
        return fail_memory(why);
    if (size >= LARGE_BUFFER)
        prefer_huge_pages(self->sums, size);
    self->window = self->sums + sums_size;
    self->tables = self->window + window_size;
    uint8_t *with_identity = self->tables + tables_size;
    codes->make_matrix(with_identity, (int)(columns + rows), (int)columns);
    self->matrix = with_identity + columns * columns;
    codes->make_tables((int)columns, (int)rows, self->matrix, self->tables);
    return true;
}

void batch_free(parity_batch *self)
{
    free(self->stripes);
    free(self->sums);
}

bool batch_next(parity_batch *self)
{
    self->first += self->count;
    self->count = min_size(self->capacity, self->group->stripes - self->first);
    memset(self->stripes, 0, self->count * sizeof(stripe_state));
    memset(self->sums, 0, self->count * self->group->rows * SHARD_SIZE);
    return self->count > 0;
}

uint8_t *batch_parity(const parity_batch *self, unsigned row, size_t stripe)
{
    return self->sums + (stripe * self->group->rows + row) * SHARD_SIZE;
}

void batch_add_shard(parity_batch *self, size_t stripe, unsigned column, uint8_t *shard)
{
    const parity_group *group = self->group;
    uint8_t *sums[MAX_STRIPE_SHARDS];
    for (unsigned row = 0; row < group->rows; row++)
        sums[row] = batch_parity(self, row, stripe);
    self->codes->accumulate(SHARD_SIZE, (int)group->columns, (int)group->rows, (int)column,
                            self->tables, shard, sums);
}

/* The shards from `first` up to `end` must all be of the body, or all of the tail. */
static bool read_shards(const parity_group *group, source *from, uint64_t first, uint64_t end,
                        uint8_t *to, failure *why)
{
    if (first >= end)
        return true;
    const shard_place low = parity_shard(group, first);
    const shard_place high = parity_shard(group, end - 1);
    const size_t size = (size_t)(high.offset + high.size - low.offset);
    memset(to, 0, low.skipped);
    memset(to + low.skipped + size, 0, SHARD_SIZE - high.skipped - high.size);
    return source_read(from, low.offset, to + low.skipped, size, why);
}

static void read_column(parity_batch *self, source *from, unsigned column, uint8_t *to)
{
    const parity_group *group = self->group;
    const uint64_t first = column * group->stripes + self->first;
    const uint64_t end = max_u64(first, min_u64(first + self->count, group->shards));
    const uint64_t middle = max_u64(first, min_u64(end, group->body_shards));
    failure why;
    memset(to + (end - first) * SHARD_SIZE, 0, (size_t)(first + self->count - end) * SHARD_SIZE);
    if (read_shards(group, from, first, middle, to, &why) &&
        read_shards(group, from, middle, end, to + (middle - first) * SHARD_SIZE, &why))
        return;
    /* A bad sector fails the whole read, but should cost only itself. */
    for (size_t i = 0; i < end - first; i++) {
        bool *is_lost = &self->stripes[i].is_lost[column];
        *is_lost = !read_shards(group, from, first + i, first + i + 1, to + i * SHARD_SIZE, &why);
        if (*is_lost && self->read_error.kind == FAILURE_NONE)
            self->read_error = why;
    }
}

static void check_and_add(parity_batch *self, size_t stripe, unsigned column, uint8_t *shard)
{
    stripe_state *state = &self->stripes[stripe];
    uint8_t *checksum = state->checksums + (size_t)column * SHARD_CHECKSUM_SIZE;
    if (state->is_lost[column])
        return;
    const uint32_t found = crc32_update(0, shard, SHARD_SIZE);
    if (!state->has_checksums)
        put32(checksum, found);
    state->is_lost[column] = found != get32(checksum);
    if (!state->is_lost[column])
        batch_add_shard(self, stripe, column, shard);
}

void batch_sum(parity_batch *self, source *from)
{
    const size_t column_size = self->count * SHARD_SIZE;
    for (unsigned first = 0; first < self->group->columns; first += WINDOW_COLUMNS) {
        const unsigned count = (unsigned)min_u64(WINDOW_COLUMNS, self->group->columns - first);
        for (unsigned i = 0; i < count; i++)
            read_column(self, from, first + i, self->window + i * column_size);
        for (size_t stripe = 0; stripe < self->count; stripe++) {
            for (unsigned i = 0; i < count; i++)
                check_and_add(self, stripe, first + i,
                              self->window + i * column_size + stripe * SHARD_SIZE);
        }
    }
}
