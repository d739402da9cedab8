/* Deflate, the method of ordinary ZIP files, and its cousin Deflate64, which is only read. The
 * plugin also has the unwrappers, which share the code for the format. */
#include "plugins/deflate/decoder.h"
#include "plugins/deflate/encoder.h"
#include "plugins/deflate/parts.h"
#include "plugins/deflate/unwrap/unwrappers.h"

enum { METHOD_DEFLATE = 8, METHOD_DEFLATE64 = 9, MIB = 1024 * 1024 };

static size_t workspace_size(const pleat_call *call, pleat_task task, size_t raw_size)
{
    (void)raw_size;
    return task == PLEAT_ENCODE ? encoder_workspace_size(call->level)
                                : decoder_workspace_size(task);
}

static pleat_status deflate_stream(pleat_call *call, pleat_io *io)
{
    return decode_stream(DIALECT_DEFLATE, call, io);
}

static pleat_status deflate_piece(pleat_call *call, pleat_piece *piece, const uint8_t *coded,
                                  size_t available, uint8_t *raw)
{
    return decode_piece(DIALECT_DEFLATE, call, piece, coded, available, raw);
}

static pleat_status deflate64_stream(pleat_call *call, pleat_io *io)
{
    return decode_stream(DIALECT_DEFLATE64, call, io);
}

static pleat_status deflate64_piece(pleat_call *call, pleat_piece *piece, const uint8_t *coded,
                                    size_t available, uint8_t *raw)
{
    return decode_piece(DIALECT_DEFLATE64, call, piece, coded, available, raw);
}

static const pleat_stream_codec deflate_functions = {
    .size = sizeof deflate_functions,
    .workspace_size = workspace_size,
    .decode = deflate_stream,
    .encode_piece = encode_piece,
    .decode_piece = deflate_piece,
    .measure_part = measure_part,
    .decode_part = decode_part,
#if HAVE_TUNED_TARGET
    .decode_pieces = decode_pieces,
#endif
};

static const pleat_stream_codec deflate64_functions = {
    .size = sizeof deflate64_functions,
    .workspace_size = workspace_size,
    .decode = deflate64_stream,
    .decode_piece = deflate64_piece,
};

/* A piece begins with an empty window. Larger ones lose less by that, and smaller ones share out
 * better among threads. */
static const uint32_t piece_sizes[MAX_LEVEL] = {[0 ... 5] = MIB, [6 ... MAX_LEVEL - 1] = 2 * MIB};

static const pleat_codec deflate = {
    .size = sizeof deflate,
    .id = METHOD_DEFLATE,
    .name = "deflate",
    .summary = "LZ77 and Huffman codes; opens everywhere",
    .stream = &deflate_functions,
    .block_size = MIB,
    .max_block_size = 1024 * MIB,
    .min_level = 1,
    .max_level = MAX_LEVEL,
    .default_level = 6,
    .level_block_sizes = piece_sizes,
    .other_readers = "all",
};

static const pleat_codec deflate64 = {
    .size = sizeof deflate64,
    .id = METHOD_DEFLATE64,
    .name = "deflate64",
    .summary = "deflate with a 64 KiB window, as Windows writes for large files",
    .stream = &deflate64_functions,
    .block_size = MIB,
    .other_readers = "7-Zip, unzip, Windows",
};

const pleat_plugin pleat_plugin_v1 = {
    .size = sizeof pleat_plugin_v1,
    .abi_version = PLEAT_ABI_VERSION,
    .codecs = (const pleat_codec *const[]){&deflate, &deflate64, NULL},
    .unwrappers = deflate_unwrappers,
};
