/* Reads xz streams block by block, whoever wrote them. Sections are of the .xz format 1.1.0. */
#include "plugins/common/bytes.h"
#include "plugins/xz/block_header.h"
#include "plugins/xz/plain_block.h"
#include "plugins/xz/pump.h"
#include "plugins/xz/xz_codec.h"

#include <stdio.h>

enum { XZ_PADDING_UNIT = 4 }; /* 2.2 */

typedef struct stream_reader {
    pleat_call *call;
    payload in;
    lzma2_stream chunks; /* for plain blocks; only one of these two holds a dictionary */
    lzma_stream decoder;
    lzma_stream_flags flags;
    lzma_index_hash *index;   /* of the blocks so far, to compare with the stream's own */
    lzma_check unknown_check; /* that some stream had, and whose content was still decoded */
} stream_reader;

static pleat_status status_of(const stream_reader *self, lzma_ret result)
{
    return result == LZMA_OK ? PLEAT_OK : xz_explain(self->call, result);
}

static pleat_status read_stream_header(stream_reader *self)
{
    pleat_status status = xz_require(self->call, &self->in, LZMA_STREAM_HEADER_SIZE);
    if (status == PLEAT_OK)
        status = status_of(self, lzma_stream_header_decode(&self->flags, self->in.io->next));
    if (status != PLEAT_OK)
        return status;
    payload_skip(&self->in, LZMA_STREAM_HEADER_SIZE);
    if (!lzma_check_is_supported(self->flags.check))
        self->unknown_check = self->flags.check;
    self->index = lzma_index_hash_init(self->index, NULL);
    return status_of(self, self->index != NULL ? LZMA_OK : LZMA_MEM_ERROR);
}

/* The input is at the block's header. Afterwards `block` has both of its sizes. */
static pleat_status read_block_content(stream_reader *self, lzma_block *block)
{
    const uint64_t memory = lzma_raw_decoder_memusage(block->filters);
    if (memory == UINT64_MAX || memory > self->call->memory_limit)
        return xz_explain(self->call,
                          memory == UINT64_MAX ? LZMA_OPTIONS_ERROR : LZMA_MEMLIMIT_ERROR);
    pleat_io *const io = self->in.io;
    pleat_part part = {.size = sizeof part, .context = block->check};
    if (xz_block_has_sizes(block) && host_decodes_parts(io) && io->fetch_part(io, &part)) {
        payload_skip(&self->in, (size_t)(part.bits / 8));
        return xz_write(io, part.raw, part.raw_size);
    }
    payload_skip(&self->in, block->header_size);
    if (xz_block_is_plain(block, self->call->memory_limit)) {
        lzma_end(&self->decoder);
        return xz_read_plain_block(self->call, &self->chunks, block, &self->in);
    }
    lzma2_stream_free(&self->chunks);
    const pleat_status status = status_of(self, lzma_block_decoder(&self->decoder, block));
    return status == PLEAT_OK
               ? xz_pump(self->call, &self->decoder, &self->in, PLEAT_SIZE_UNKNOWN, DROP_TAIL)
               : status;
}

static pleat_status read_block(stream_reader *self)
{
    pleat_status status =
        xz_require(self->call, &self->in, xz_block_header_size(*self->in.io->next));
    if (status != PLEAT_OK)
        return status;
    xz_block_header header;
    status = status_of(self, xz_block_header_read(&header, self->flags.check, self->in.io->next));
    if (status == PLEAT_OK)
        status = read_block_content(self, &header.block);
    xz_block_header_free(&header);
    if (status != PLEAT_OK)
        return status;
    return status_of(self,
                     lzma_index_hash_append(self->index, lzma_block_unpadded_size(&header.block),
                                            header.block.uncompressed_size));
}

static pleat_status read_index(stream_reader *self)
{
    for (;;) {
        const pleat_status status = xz_require(self->call, &self->in, 1);
        if (status != PLEAT_OK)
            return status;
        size_t used = 0;
        const lzma_ret result = lzma_index_hash_decode(self->index, self->in.io->next, &used,
                                                       payload_at_hand(&self->in));
        if (result != LZMA_OK && result != LZMA_STREAM_END)
            return xz_explain(self->call, result);
        payload_skip(&self->in, used);
        if (result == LZMA_STREAM_END)
            return PLEAT_OK;
    }
}

/* 2.1.2: it repeats the header's flags, and gives the size of the index. */
static pleat_status read_stream_footer(stream_reader *self)
{
    const pleat_status status = xz_require(self->call, &self->in, LZMA_STREAM_HEADER_SIZE);
    if (status != PLEAT_OK)
        return status;
    lzma_stream_flags footer;
    const lzma_ret result = lzma_stream_footer_decode(&footer, self->in.io->next);
    if (result != LZMA_OK)
        return xz_explain(self->call, result == LZMA_FORMAT_ERROR ? LZMA_DATA_ERROR : result);
    if (footer.backward_size != lzma_index_hash_size(self->index) ||
        lzma_stream_flags_compare(&self->flags, &footer) != LZMA_OK)
        return xz_explain(self->call, LZMA_DATA_ERROR);
    payload_skip(&self->in, LZMA_STREAM_HEADER_SIZE);
    return PLEAT_OK;
}

static pleat_status read_stream(stream_reader *self)
{
    pleat_status status = read_stream_header(self);
    while (status == PLEAT_OK && (status = xz_require(self->call, &self->in, 1)) == PLEAT_OK &&
           *self->in.io->next != XZ_INDEX_INDICATOR)
        status = read_block(self);
    if (status == PLEAT_OK)
        status = read_index(self);
    return status == PLEAT_OK ? read_stream_footer(self) : status;
}

/* Skips the padding after a stream, and finds out whether the entry holds another. */
static pleat_status find_next_stream(payload *in, bool *found)
{
    static const uint8_t magic_start[XZ_PADDING_UNIT] = {0xFD, '7', 'z', 'X'};
    *found = false;
    for (; payload_continues(in); payload_skip(in, XZ_PADDING_UNIT)) {
        const pleat_status status = payload_want(in, XZ_PADDING_UNIT);
        if (status != PLEAT_OK || payload_at_hand(in) < XZ_PADDING_UNIT)
            return status;
        if (load_le32(in->io->next) != 0) {
            *found = memcmp(in->io->next, magic_start, sizeof magic_start) == 0;
            break;
        }
    }
    return PLEAT_OK;
}

pleat_status xz_decode(pleat_call *call, pleat_io *io)
{
    stream_reader self = {.call = call, .in = payload_start(io), .decoder = LZMA_STREAM_INIT};
    pleat_status status = PLEAT_OK;
    for (bool more = true; more && status == PLEAT_OK;) {
        status = read_stream(&self);
        if (status == PLEAT_OK)
            status = find_next_stream(&self.in, &more);
    }
    lzma_end(&self.decoder);
    lzma2_stream_free(&self.chunks);
    lzma_index_hash_end(self.index, NULL);
    if (status != PLEAT_OK || self.unknown_check == LZMA_CHECK_NONE)
        return status;
    snprintf(call->message, sizeof call->message,
             "the content could not be verified, because liblzma does not know its check (type %d)",
             (int)self.unknown_check);
    return PLEAT_UNCHECKED;
}
