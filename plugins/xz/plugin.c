#include "plugins/xz/framing.h"
#include "plugins/xz/lzma2.h"
#include "plugins/xz/xz_codec.h"

enum { METHOD_LZMA = 14, METHOD_XZ = 95 }; /* APPNOTE 4.4.5 */
enum { METHOD_LZMA2 = 0xFD };              /* ZIP has no ID for it, and has never used this one */
enum { DEFAULT_LEVEL = 6, MIB = 1 << 20 };

static size_t workspace_size(const pleat_call *call, pleat_task task, size_t raw_size)
{
    if (task == PLEAT_ENCODE)
        return xz_encoder_memory(call, raw_size);
    return task == PLEAT_DECODE ? sizeof(lzma2_decoder) : XZ_STREAM_DECODER_MEMORY;
}

static const pleat_stream_codec xz_stream = {
    .size = sizeof xz_stream,
    .workspace_size = workspace_size,
    .decode = xz_decode,
    .encode_piece = xz_encode_piece,
    .decode_piece = xz_decode_piece,
    .join = xz_join,
    .measure_part = xz_measure_part,
    .decode_part = xz_decode_part,
};

static const pleat_stream_codec lzma_stream = {
    .size = sizeof lzma_stream,
    .workspace_size = workspace_size,
    .decode = xz_decode_lzma,
};

static const pleat_stream_codec lzma2_stream = {
    .size = sizeof lzma2_stream,
    .workspace_size = workspace_size,
    .decode = xz_decode_lzma2,
};

static const pleat_option dictionary = {
    .size = sizeof dictionary,
    .name = "dictionary",
    .help = "a limit on the level's dictionary; a smaller one is faster",
    .min = 4 << 10,
    .max = 64 << 20,
    .default_value = 64 << 20,
};

static const pleat_option *const options[] = {[XZ_OPTION_DICTIONARY] = &dictionary, NULL};

static const pleat_codec xz = {
    .size = sizeof xz,
    .id = METHOD_XZ,
    .name = "xz",
    .summary = "LZMA2, packed by the system's liblzma",
    .stream = &xz_stream,
    .block_size = 16 * MIB,
    .max_block_size = 256 * MIB,
    .options = options,
    .min_level = 1,
    .max_level = XZ_MAX_LEVEL,
    .default_level = DEFAULT_LEVEL,
    .level_block_sizes = xz_piece_sizes,
    .other_readers = "7-Zip, libarchive",
};

static const pleat_codec lzma = {
    .size = sizeof lzma,
    .id = METHOD_LZMA,
    .name = "lzma",
    .summary = "LZMA, by the system's liblzma",
    .stream = &lzma_stream,
    .block_size = 16 * MIB,
    .other_readers = "7-Zip, libarchive",
};

static const pleat_codec lzma2 = {
    .size = sizeof lzma2,
    .id = METHOD_LZMA2,
    .name = "lzma2",
    .summary = "bare LZMA2 as in 7z",
    .stream = &lzma2_stream,
    .block_size = 16 * MIB,
    .other_readers = "7-Zip, libarchive",
};

static const pleat_codec *const codecs[] = {&xz, &lzma, &lzma2, NULL};

const pleat_plugin pleat_plugin_v1 = {sizeof pleat_plugin_v1, PLEAT_ABI_VERSION, codecs, NULL,
                                      NULL};
