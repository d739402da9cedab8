#include "formats/rar/packed.h"

/* The range must lie within the packed data. */
static bool read_joined(rar_packed *packed, uint64_t offset, uint8_t *to, size_t size, failure *why)
{
    const rar_extent *extents = packed->index->extents.items + packed->member->first_extent;
    while (offset < packed->extent_start)
        packed->extent_start -= extents[--packed->extent].size;
    while (size > 0) {
        while (offset - packed->extent_start >= extents[packed->extent].size)
            packed->extent_start += extents[packed->extent++].size;
        const rar_extent *extent = &extents[packed->extent];
        const uint64_t skipped = offset - packed->extent_start;
        const size_t step = min_size(size, extent->size - skipped);
        if (!source_read(&packed->index->source, extent->offset + skipped, to, step, why))
            return false;
        offset += step;
        to += step;
        size -= step;
    }
    return true;
}

/* In CBC mode a block needs only the one before it, so reading can start at any. */
static bool read_blocks(rar_packed *packed, uint64_t offset, uint8_t *to, size_t size, failure *why)
{
    uint8_t iv[RAR_CIPHER_BLOCK];
    memcpy(iv, packed->key.iv, sizeof iv);
    if ((offset > 0 && !read_joined(packed, offset - sizeof iv, iv, sizeof iv, why)) ||
        !read_joined(packed, offset, to, size, why))
        return false;
    rar_decrypt(&packed->key, iv, to, size);
    return true;
}

static bool read_packed(source *self, uint64_t offset, uint8_t *to, size_t size, size_t *got,
                        failure *why)
{
    rar_packed *packed = (rar_packed *)self;
    const uint64_t total = packed->member->packed_size;
    *got = min_size(size, total - min_u64(offset, total));
    if (*got == 0)
        return true;
    if (packed->key.cipher == RAR_CIPHER_NONE)
        return read_joined(packed, offset, to, *got, why);
    const size_t skipped = offset % RAR_CIPHER_BLOCK;
    if (skipped == 0 && *got >= RAR_CIPHER_BLOCK) {
        *got -= *got % RAR_CIPHER_BLOCK;
        return read_blocks(packed, offset, to, *got, why);
    }
    uint8_t block[RAR_CIPHER_BLOCK];
    if (!read_blocks(packed, offset - skipped, block, sizeof block, why))
        return false;
    *got = min_size(*got, sizeof block - skipped);
    memcpy(to, block + skipped, *got);
    return true;
}

bool rar_packed_open(rar_packed *packed, rar_index *index, const rar_member *member,
                     rar_keyring *keys, failure *why)
{
    *packed = (rar_packed){{read_packed}, index, .member = member};
    if (member->encryption.cipher == RAR_CIPHER_NONE)
        return true;
    return rar_keyring_find(keys, &member->encryption, &packed->key, why) &&
           (member->packed_size % RAR_CIPHER_BLOCK == 0 ||
            fail(why, FAILURE_DAMAGED, "damaged: its encrypted data ends inside a block"));
}
