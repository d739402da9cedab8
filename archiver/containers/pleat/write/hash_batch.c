#include "archiver/containers/pleat/write/hash_batch.h"

#include "formats/base/digest.h"

/* Lanes pay where blocks are of like size, and the batch is to be a small part of the memory. */
enum { SMALLEST_BLOCK = 512 << 10, LARGEST_BLOCK = 1 << 20, LEAST_MEMORY = 256 << 20 };

bool hash_batch_suits(const block_label *label, uint64_t memory)
{
    return digest_lanes() > 1 && memory >= LEAST_MEMORY && label->method == METHOD_STORE &&
           label->raw_size >= SMALLEST_BLOCK && label->raw_size <= LARGEST_BLOCK;
}

bool hash_batch_add(hash_batch *self, solid_layout *layout, const record_header *header,
                    const block_label *label, buffer *payload, failure *why)
{
    const buffer spare = self->payloads[self->count];
    self->headers[self->count] = *header;
    self->labels[self->count] = *label;
    self->payloads[self->count++] = *payload;
    *payload = (buffer){spare.data, 0, spare.capacity};
    return self->count < min_size(RECORD_BATCH, digest_lanes()) ||
           hash_batch_flush(self, layout, why);
}

bool hash_batch_flush(hash_batch *self, solid_layout *layout, failure *why)
{
    const size_t count = self->count;
    bool ok = true;
    self->count = 0;
    record_set_hashes(self->headers, self->payloads, count);
    for (size_t i = 0; ok && i < count; i++)
        ok = layout_add_block(layout, &self->headers[i], &self->labels[i], &self->payloads[i],
                              false, why);
    return ok;
}

void hash_batch_free(hash_batch *self)
{
    for (size_t i = 0; i < RECORD_BATCH; i++)
        buffer_free(&self->payloads[i]);
}
