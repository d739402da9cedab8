/* The checksums say which shards are lost, so this is erasure decoding. The sums of the sound data
 * differ from the stored parity by exactly the share of the lost shards. With e of them lost, any e
 * sound rows give e equations, and every square part of a Cauchy matrix can be inverted. */
#include "formats/parity/decoder.h"

#include "formats/base/crc32.h"
#include "formats/parity/batch.h"

#include <stdlib.h>

enum { MAX_ROWS = MAX_STRIPE_SHARDS / 2 };

typedef struct group_decoder {
    parity_batch batch;
    overlay *file;
    buffer records;  /* for each row, room for the batch's records */
    buffer is_sound; /* a bool for each of those */

    /* For the stripe at hand. */
    unsigned sound_rows[MAX_ROWS];
    unsigned sound_count;
    unsigned lost_columns[MAX_STRIPE_SHARDS];
    unsigned lost_count;
    uint8_t matrix[MAX_ROWS * MAX_ROWS];
    uint8_t inverse[MAX_ROWS * MAX_ROWS];
    uint8_t tables[MAX_ROWS * MAX_ROWS * ERASURE_TABLE_SIZE];
    uint8_t differences[MAX_ROWS][SHARD_SIZE];
    uint8_t restored[MAX_ROWS][SHARD_SIZE];
} group_decoder;

static uint8_t *record_at(const group_decoder *self, unsigned row, size_t stripe)
{
    return self->records.data + row * self->batch.capacity * MAX_PARITY_RECORD +
           stripe * parity_record_size(self->batch.group, row);
}

static uint8_t *soundness_at(const group_decoder *self, unsigned row, size_t stripe)
{
    return self->is_sound.data + row * self->batch.capacity + stripe;
}

static bool read_records(group_decoder *self, unsigned row, size_t stripe, size_t count)
{
    const parity_group *group = self->batch.group;
    failure ignored;
    return source_read(
        &self->file->source, parity_record_offset(group, row, self->batch.first + stripe),
        record_at(self, row, stripe), count * parity_record_size(group, row), &ignored);
}

static void read_row(group_decoder *self, unsigned row)
{
    parity_batch *batch = &self->batch;
    const bool has_all = read_records(self, row, 0, batch->count);
    for (size_t i = 0; i < batch->count; i++) {
        const uint8_t *record = record_at(self, row, i);
        const bool is_sound = (has_all || read_records(self, row, i, 1)) &&
                              parity_record_is_sound(record, batch->group, row, batch->first + i);
        *soundness_at(self, row, i) = is_sound;
        if (is_sound && parity_row_has_checksums(batch->group, row)) {
            memcpy(batch->stripes[i].checksums, record + AT_PARITY_CHECKSUMS,
                   (size_t)batch->group->columns * SHARD_CHECKSUM_SIZE);
            batch->stripes[i].has_checksums = true;
        }
    }
}

static void take_stock(group_decoder *self, size_t stripe)
{
    const parity_group *group = self->batch.group;
    self->sound_count = self->lost_count = 0;
    for (unsigned row = 0; row < group->rows; row++) {
        if (*soundness_at(self, row, stripe))
            self->sound_rows[self->sound_count++] = row;
    }
    for (unsigned column = 0; column < group->columns; column++) {
        if (self->batch.stripes[stripe].is_lost[column])
            self->lost_columns[self->lost_count++] = column;
    }
}

static bool solve(group_decoder *self, size_t stripe)
{
    const parity_batch *batch = &self->batch;
    const unsigned count = self->lost_count;
    uint8_t *inputs[MAX_ROWS];
    uint8_t *outputs[MAX_ROWS];
    for (unsigned i = 0; i < count; i++) {
        const unsigned row = self->sound_rows[i];
        const uint8_t *stored = record_at(self, row, stripe) + AT_PARITY_SHARD;
        const uint8_t *sum = batch_parity(batch, row, stripe);
        for (size_t at = 0; at < SHARD_SIZE; at++)
            self->differences[i][at] = stored[at] ^ sum[at];
        for (unsigned k = 0; k < count; k++)
            self->matrix[i * count + k] =
                batch->matrix[row * batch->group->columns + self->lost_columns[k]];
        inputs[i] = self->differences[i];
        outputs[i] = self->restored[i];
    }
    if (batch->codes->invert(self->matrix, self->inverse, (int)count) != 0)
        return false;
    batch->codes->make_tables((int)count, (int)count, self->inverse, self->tables);
    batch->codes->multiply(SHARD_SIZE, (int)count, (int)count, self->tables, inputs, outputs);
    return true;
}

static uint64_t shard_number(const parity_batch *batch, size_t stripe, unsigned column)
{
    return column * batch->group->stripes + batch->first + stripe;
}

static bool accept_restored(group_decoder *self, size_t stripe)
{
    parity_batch *batch = &self->batch;
    stripe_state *state = &batch->stripes[stripe];
    for (unsigned i = 0; i < self->lost_count; i++) {
        const unsigned column = self->lost_columns[i];
        uint8_t *checksum = state->checksums + (size_t)column * SHARD_CHECKSUM_SIZE;
        const uint32_t found = crc32_update(0, self->restored[i], SHARD_SIZE);
        if (shard_number(batch, stripe, column) >= batch->group->shards ||
            (state->has_checksums && found != get32(checksum)))
            return false;
        put32(checksum, found);
        batch_add_shard(batch, stripe, column, self->restored[i]);
    }
    return true;
}

/* Without checksums, only a row that is left over can show that the data is right. */
static bool restore_stripe(group_decoder *self, size_t stripe)
{
    const unsigned needed = self->lost_count + !self->batch.stripes[stripe].has_checksums;
    if (needed > self->sound_count ||
        (self->lost_count > 0 && !(solve(self, stripe) && accept_restored(self, stripe))))
        return false;
    for (unsigned i = 0; i < self->sound_count; i++) {
        const unsigned row = self->sound_rows[i];
        if (memcmp(record_at(self, row, stripe) + AT_PARITY_SHARD,
                   batch_parity(&self->batch, row, stripe), SHARD_SIZE) != 0)
            return false;
    }
    return true;
}

static bool patch_stripe(group_decoder *self, size_t stripe, failure *why)
{
    const parity_batch *batch = &self->batch;
    const parity_group *group = batch->group;
    for (unsigned i = 0; i < self->lost_count; i++) {
        const shard_place place =
            parity_shard(group, shard_number(batch, stripe, self->lost_columns[i]));
        if (!overlay_patch(self->file, place.offset,
                           (span){self->restored[i] + place.skipped, place.size}, why))
            return false;
    }
    for (unsigned row = 0; row < group->rows; row++) {
        if (*soundness_at(self, row, stripe))
            continue;
        uint8_t *record = record_at(self, row, stripe);
        parity_compose_record(record, group, row, batch->first + stripe,
                              batch_parity(batch, row, stripe), batch->stripes[stripe].checksums);
        if (!overlay_patch(self->file, parity_record_offset(group, row, batch->first + stripe),
                           (span){record, parity_record_size(group, row)}, why))
            return false;
    }
    return true;
}

static bool mend_batch(group_decoder *self, mend_counts *counts, failure *why)
{
    const unsigned rows = self->batch.group->rows;
    for (unsigned row = 0; row < rows; row++)
        read_row(self, row);
    batch_sum(&self->batch, &self->file->source);
    for (size_t stripe = 0; stripe < self->batch.count; stripe++) {
        take_stock(self, stripe);
        const unsigned damaged = self->lost_count + rows - self->sound_count;
        if (!restore_stripe(self, stripe))
            counts->lost += max_u64(damaged, 1);
        else if (patch_stripe(self, stripe, why))
            counts->restored += damaged;
        else
            return false;
    }
    return true;
}

bool parity_mend_group(const parity_group *group, const erasure_module *codes, overlay *file,
                       mend_counts *counts, failure *why)
{
    group_decoder *self = malloc(sizeof *self);
    if (self == NULL)
        return fail_memory(why);
    self->file = file;
    self->records = self->is_sound = (buffer){0};
    bool ok = batch_start(&self->batch, group, codes, why);
    const size_t records = group->rows * self->batch.capacity;
    ok = ok && buffer_reserve(&self->records, records * MAX_PARITY_RECORD, why) &&
         buffer_reserve(&self->is_sound, records, why);
    while (ok && batch_next(&self->batch))
        ok = mend_batch(self, counts, why);
    batch_free(&self->batch);
    buffer_free(&self->records);
    buffer_free(&self->is_sound);
    free(self);
    return ok;
}
