/* A bzip2 stream, whole and in pieces. A piece is whole blocks that end at a byte boundary. */
#ifndef PLEAT_BZIP2_STREAM_H
#define PLEAT_BZIP2_STREAM_H

#include "plugins/bzip2/format.h"
#include "plugins/common/compiler.h"

/* What a piece tells join(). The last two let it check, as a reader of the whole stream would,
 * that no block is larger than the level in the first piece allows. */
enum { NOTE_FOLDED_CRC, NOTE_BLOCKS, NOTE_LEVEL, NOTE_LARGEST_BLOCK };

static inline void note_block(uint64_t *note, uint32_t crc, size_t size)
{
    note[NOTE_FOLDED_CRC] = fold_crc((uint32_t)note[NOTE_FOLDED_CRC], crc, 1);
    note[NOTE_BLOCKS]++;
    if (size > note[NOTE_LARGEST_BLOCK])
        note[NOTE_LARGEST_BLOCK] = size;
}

static inline bool is_whole_stream(const pleat_piece *piece)
{
    return (piece->flags & PLEAT_PIECE_FIRST) != 0 && (piece->flags & PLEAT_PIECE_LAST) != 0;
}

/* The most that raw bytes can make of a block: shortening turns four of them into five. */
static inline size_t block_size_bound(size_t raw_size, size_t limit)
{
    return raw_size < limit && raw_size + raw_size / 4 < limit ? raw_size + raw_size / 4 : limit;
}

size_t bzip2_encoder_workspace(int level, size_t raw_size);
pleat_status bzip2_encode_piece(pleat_call *call, pleat_piece *piece, const uint8_t *raw,
                                uint8_t *coded, size_t capacity);
pleat_status bzip2_join(pleat_call *call, const pleat_piece *piece, pleat_joint *joint);

size_t bzip2_decoder_workspace(pleat_task task, size_t raw_size);
pleat_status bzip2_decode_piece(pleat_call *call, pleat_piece *piece, const uint8_t *coded,
                                size_t available, uint8_t *raw);
pleat_status bzip2_decode(pleat_call *call, pleat_io *io);

/* A part is one block, from its signature on. Its result still has its runs shortened, which keeps
 * it within MAX_BLOCK_SIZE, but its CRC has been checked. */
enum { PART_NOTE_CRC };

pleat_status bzip2_measure_part(pleat_call *call, pleat_part *part, const uint8_t *coded,
                                size_t available);
pleat_status bzip2_decode_part(pleat_call *call, pleat_part *part, const uint8_t *coded,
                               uint8_t *raw);

#endif
