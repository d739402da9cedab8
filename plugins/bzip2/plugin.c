/* The bzip2 method. format.h is the place to start reading. */
#include "plugins/bzip2/stream.h"

enum { ZIP_METHOD_BZIP2 = 12 };

/* How many raw bytes fill a block depends on their runs, so a piece ends in a block that is not
 * full. Four blocks to a piece make that loss small, and the margin keeps most data that grows by
 * having its runs shortened from spilling into a fifth. */
#define PIECE_SIZE(level) ((level)*396000)

static const uint32_t piece_sizes[] = {
    PIECE_SIZE(1), PIECE_SIZE(2), PIECE_SIZE(3), PIECE_SIZE(4), PIECE_SIZE(5),
    PIECE_SIZE(6), PIECE_SIZE(7), PIECE_SIZE(8), PIECE_SIZE(9),
};

static size_t workspace_size(const pleat_call *call, pleat_task task, size_t raw_size)
{
    return task == PLEAT_ENCODE ? bzip2_encoder_workspace(call->level, raw_size)
                                : bzip2_decoder_workspace(task, raw_size);
}

static const pleat_stream_codec stream = {
    .size = sizeof stream,
    .workspace_size = workspace_size,
    .decode = bzip2_decode,
    .encode_piece = bzip2_encode_piece,
    .decode_piece = bzip2_decode_piece,
    .join = bzip2_join,
    .measure_part = bzip2_measure_part,
    .decode_part = bzip2_decode_part,
};

static const pleat_codec codec = {
    .size = sizeof codec,
    .id = ZIP_METHOD_BZIP2,
    .name = "bzip2",
    .summary = "block sorting and Huffman codes",
    .stream = &stream,
    .block_size = PIECE_SIZE(MAX_LEVEL),
    .min_level = MIN_LEVEL,
    .max_level = MAX_LEVEL,
    .default_level = MAX_LEVEL,
    .level_block_sizes = piece_sizes,
    .other_readers = "most",
};

static const pleat_codec *const codecs[] = {&codec, NULL};

const pleat_plugin pleat_plugin_v1 = {sizeof pleat_plugin_v1, PLEAT_ABI_VERSION, codecs, NULL,
                                      NULL};
