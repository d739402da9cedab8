/* Reads the blocks of a stream, a piece or a part, restores their runs, and checks the CRCs. */
#include "plugins/bzip2/block_reader.h"
#include "plugins/bzip2/byte_runs.h"
#include "plugins/bzip2/crc.h"
#include "plugins/bzip2/stream.h"
#include "plugins/common/payload.h"

/* A block can swell fifty times, so a stream's output passes through a buffer. */
enum { STREAM_BUFFER_SIZE = 256 << 10 };

typedef struct decoder {
    pleat_call *call;
    bit_source source;
    crc_tables *crc;
    void *block_workspace;
    size_t block_capacity;
    uint64_t *note;
    pleat_io *io;      /* takes the output; may be NULL */
    bool keeps_output; /* `out` is a piece's whole room, and no buffer that is used again */
    uint8_t *out;
    size_t room;
} decoder;

/* The workspace holds the CRC tables, a stream's buffer, and the block reader's own workspace. */
size_t bzip2_decoder_workspace(pleat_task task, size_t raw_size)
{
    if (task == PLEAT_DECODE_STREAM)
        return sizeof(crc_tables) + STREAM_BUFFER_SIZE + read_block_workspace(MAX_BLOCK_SIZE);
    return sizeof(crc_tables) + read_block_workspace(block_size_bound(raw_size, MAX_BLOCK_SIZE));
}

/* Whatever looks wrong in the zeros past the end of the input, the end is the cause. */
static pleat_status fail(const decoder *self, const char *fault)
{
    if (self->source.failure != PLEAT_OK)
        return self->source.failure;
    if (source_overran(&self->source))
        return pleat_fail(self->call, PLEAT_DAMAGED, "the bzip2 stream ends early");
    return pleat_fail(self->call, PLEAT_DAMAGED, fault);
}

static pleat_status read_stream_header(decoder *self)
{
    const uint64_t magic = get_bits(&self->source, STREAM_MAGIC_BITS);
    const uint64_t level = get_bits(&self->source, 8) - '0';
    if (magic != STREAM_MAGIC || level < MIN_LEVEL || level > MAX_LEVEL)
        return fail(self, "this is not a bzip2 stream");
    self->note[NOTE_LEVEL] = level;
    if (level * BYTES_PER_LEVEL < self->block_capacity)
        self->block_capacity = (size_t)level * BYTES_PER_LEVEL;
    return PLEAT_OK;
}

/* Without `io`, a stream's buffer is filled only for the sake of the CRC. */
static pleat_status deliver(decoder *self, plain_block block, bool is_checked)
{
    uint32_t crc = 0;
    for (size_t at = 0; at < block.size;) {
        const run_progress runs =
            restore_runs(block.bytes + at, block.size - at, self->out, self->room);
        if (runs.read == 0) {
            return fail(self, self->keeps_output && self->room < LONGEST_RUN
                                  ? "the blocks hold more bytes than expected"
                                  : "a block ends inside a run");
        }
        at += runs.read;
        if (!is_checked)
            crc = crc_extend(self->crc, crc, self->out, runs.written);
        if (self->keeps_output) {
            self->out += runs.written;
            self->room -= runs.written;
        }
        if (self->io == NULL)
            continue;
        const pleat_status status = self->io->write(self->io, self->out, runs.written);
        if (status != PLEAT_OK)
            return status;
    }
    return is_checked || crc == block.crc ? PLEAT_OK : fail(self, "a block's CRC does not match");
}

/* Takes from the host the block whose signature was just read, if another thread decoded it. */
static bool fetch_block(decoder *self, plain_block *block)
{
    bit_source *const source = &self->source;
    pleat_io *const io = self->io;
    if (io == NULL || !host_decodes_parts(io) || source_overran(source))
        return false;
    const size_t start = source->position - MAGIC_BITS;
    pleat_part part = {.size = sizeof part, .first_bit = start % 8};
    io->next += start / 8;
    const bool is_usable = io->fetch_part(io, &part) && part.raw_size <= self->block_capacity;
    source->bytes = io->next;
    source->size = (size_t)(io->end - io->next);
    source->position = start % 8 + (is_usable ? (size_t)part.bits : MAGIC_BITS);
    *block = (plain_block){part.raw, part.raw_size, (uint32_t)part.note[PART_NOTE_CRC]};
    return is_usable;
}

static pleat_status decode_block(decoder *self, uint64_t magic)
{
    if (magic != BLOCK_MAGIC)
        return fail(self, "a block does not begin with its signature");
    plain_block block;
    const bool is_fetched = fetch_block(self, &block);
    const char *const fault =
        is_fetched ? NULL
                   : read_block(&self->source, self->block_capacity, self->block_workspace, &block);
    if (fault != NULL)
        return fail(self, fault);
    note_block(self->note, block.crc, block.size);
    return deliver(self, block, is_fetched);
}

static pleat_status decode_whole_stream(decoder *self)
{
    pleat_status status = read_stream_header(self);
    while (status == PLEAT_OK) {
        const uint64_t magic = get_bits(&self->source, MAGIC_BITS);
        if (magic == END_MAGIC)
            break;
        status = decode_block(self, magic);
    }
    if (status != PLEAT_OK)
        return status;
    if (get_bits(&self->source, CRC_BITS) != self->note[NOTE_FOLDED_CRC] ||
        source_overran(&self->source))
        return fail(self, "the stream's CRC does not match");
    return PLEAT_OK;
}

static pleat_status decode_part_of_stream(decoder *self, const pleat_piece *piece)
{
    pleat_status status = PLEAT_OK;
    if ((piece->flags & PLEAT_PIECE_FIRST) != 0)
        status = read_stream_header(self);
    while (status == PLEAT_OK && self->room > 0)
        status = decode_block(self, get_bits(&self->source, MAGIC_BITS));
    if (status == PLEAT_OK && self->source.position % 8 != 0)
        return fail(self, "a piece does not end at a byte boundary");
    return status;
}

pleat_status bzip2_decode_piece(pleat_call *call, pleat_piece *piece, const uint8_t *coded,
                                size_t available, uint8_t *raw)
{
    crc_tables *const crc = call->workspace;
    decoder self = {
        .call = call,
        .source = {.bytes = coded, .size = available},
        .crc = crc,
        .block_workspace = crc + 1,
        .block_capacity = block_size_bound(piece->raw_size, MAX_BLOCK_SIZE),
        .note = piece->note,
        .keeps_output = true,
        .out = raw,
        .room = piece->raw_size,
    };
    crc_tables_fill(crc);
    const pleat_status status =
        is_whole_stream(piece) ? decode_whole_stream(&self) : decode_part_of_stream(&self, piece);
    if (status != PLEAT_OK)
        return status;
    if (self.room > 0)
        return fail(&self, "the blocks hold fewer bytes than expected");
    piece->coded_size = (self.source.position + 7) / 8;
    return PLEAT_OK;
}

static decoder start_with_buffer(pleat_call *call, bit_source source)
{
    crc_tables *const crc = call->workspace;
    uint8_t *const buffer = (uint8_t *)(crc + 1);
    crc_tables_fill(crc);
    return (decoder){
        .call = call,
        .source = source,
        .crc = crc,
        .block_workspace = buffer + STREAM_BUFFER_SIZE,
        .block_capacity = MAX_BLOCK_SIZE,
        .io = source.io,
        .out = buffer,
        .room = STREAM_BUFFER_SIZE,
    };
}

pleat_status bzip2_decode_part(pleat_call *call, pleat_part *part, const uint8_t *coded,
                               uint8_t *raw)
{
    decoder self =
        start_with_buffer(call, (bit_source){.bytes = coded,
                                             .size = (size_t)(part->first_bit + part->bits + 7) / 8,
                                             .position = part->first_bit + MAGIC_BITS});
    plain_block block;
    const char *const fault =
        read_block(&self.source, part->raw_size, self.block_workspace, &block);
    if (fault != NULL)
        return fail(&self, fault);
    const uint64_t bits = self.source.position - part->first_bit;
    if (bits > part->bits)
        return fail(&self, "a block runs into what seemed to be the next");
    memcpy(raw, block.bytes, block.size);
    part->bits = bits;
    part->raw_size = block.size;
    part->note[PART_NOTE_CRC] = block.crc;
    return deliver(&self, block, false);
}

pleat_status bzip2_decode(pleat_call *call, pleat_io *io)
{
    pleat_piece stream = {.size = sizeof stream};
    decoder self = start_with_buffer(
        call, (bit_source){.bytes = io->next, .size = (size_t)(io->end - io->next), .io = io});
    self.note = stream.note;
    const pleat_status status = decode_whole_stream(&self);
    if (status == PLEAT_OK)
        io->next += (self.source.position + 7) / 8;
    else if (source_overran(&self.source))
        io->next = io->end;
    return status;
}
