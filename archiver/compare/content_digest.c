#include "archiver/compare/content_digest.h"

#include "formats/base/buffer.h"

void content_digest_start(content_digest *self, digest_kind kind)
{
    *self = (content_digest){.kind = kind};
    digest_start(&self->state);
}

static void end_block(content_digest *self)
{
    static const uint8_t zeros[DIGEST_BLOCK];
    uint8_t number[sizeof(uint64_t)];
    if (memcmp(self->block, zeros, DIGEST_BLOCK) == 0)
        return;
    put64(number, self->block_number);
    digest_update(&self->state, number, sizeof number);
    digest_update(&self->state, self->block, DIGEST_BLOCK);
    memset(self->block, 0, DIGEST_BLOCK);
}

void content_digest_add(content_digest *self, uint64_t position, span bytes)
{
    if (self->kind == DIGEST_PLAIN) {
        digest_update(&self->state, bytes.data, bytes.size);
        return;
    }
    for (size_t done = 0, step; done < bytes.size; done += step, position += step) {
        if (position / DIGEST_BLOCK != self->block_number)
            end_block(self);
        self->block_number = position / DIGEST_BLOCK;
        step = min_size(bytes.size - done, DIGEST_BLOCK - position % DIGEST_BLOCK);
        memcpy(self->block + position % DIGEST_BLOCK, bytes.data + done, step);
    }
}

void content_digest_finish(content_digest *self, uint8_t digest[DIGEST_SIZE])
{
    end_block(self);
    digest_finish(&self->state, digest);
}
