#include "plugins/zstd/zstd_codec.h"

enum { METHOD_ZSTD_OLD = 20, METHOD_ZSTD = 93 }; /* APPNOTE 4.4.5 */
enum { DEFAULT_LEVEL = 3, MIB = 1 << 20 };

static size_t workspace_size(const pleat_call *call, pleat_task task, size_t raw_size)
{
    return task == PLEAT_ENCODE ? zstd_encoder_memory(call->level, raw_size)
                                : zstd_decoder_memory(task);
}

static const pleat_stream_codec stream = {
    .size = sizeof stream,
    .workspace_size = workspace_size,
    .decode = zstd_decode,
    .encode_piece = zstd_encode_piece,
    .decode_piece = zstd_decode_piece,
    .measure_part = zstd_measure_part,
    .decode_part = zstd_decode_part,
};

static const pleat_stream_codec read_only_stream = {
    .size = sizeof read_only_stream,
    .workspace_size = workspace_size,
    .decode = zstd_decode,
};

/* A piece starts with an empty window, so it is made several windows long. */
static const uint32_t piece_sizes[ZSTD_CODEC_MAX_LEVEL] = {
    4 * MIB,  4 * MIB,  8 * MIB,  8 * MIB,  8 * MIB,  8 * MIB,  8 * MIB,
    8 * MIB,  16 * MIB, 16 * MIB, 16 * MIB, 16 * MIB, 16 * MIB, 16 * MIB,
    16 * MIB, 16 * MIB, 32 * MIB, 32 * MIB, 32 * MIB,
};

static const char *const windows[] = {"level", "block", "long", NULL};

static const pleat_option window = {
    .size = sizeof window,
    .name = "window",
    .help = "how far back content of one block is searched; long adds a search for long repeats",
    .max = WINDOW_LONG,
    .choices = windows,
};

static const pleat_option *const options[] = {&window, NULL};

static const pleat_codec zstd = {
    .size = sizeof zstd,
    .id = METHOD_ZSTD,
    .name = "zstd",
    .summary = "Zstandard, by the system's libzstd",
    .stream = &stream,
    .block_size = 8 * MIB,
    .max_block_size = 256 * MIB,
    .min_level = 1,
    .max_level = ZSTD_CODEC_MAX_LEVEL,
    .default_level = DEFAULT_LEVEL,
    .level_block_sizes = piece_sizes,
    .options = options,
    .other_readers = "7-Zip, libarchive",
};

static const pleat_codec zstd_old = {
    .size = sizeof zstd_old,
    .id = METHOD_ZSTD_OLD,
    .name = "zstd-old",
    .summary = "Zstandard under its withdrawn method ID",
    .stream = &read_only_stream,
    .block_size = 8 * MIB,
    .other_readers = "few",
};

static const pleat_codec *const codecs[] = {&zstd, &zstd_old, NULL};

const pleat_plugin pleat_plugin_v1 = {sizeof pleat_plugin_v1, PLEAT_ABI_VERSION, codecs, NULL,
                                      NULL};
