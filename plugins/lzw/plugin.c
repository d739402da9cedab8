/* LZW, as blocks in an archive and as the .Z streams of compress. */
#include "plugins/common/trials.h"
#include "plugins/lzw/codec.h"
#include "plugins/lzw/format.h"

static size_t workspace_size(const pleat_call *call, pleat_task task, size_t raw_size)
{
    if (task == PLEAT_ENCODE)
        return lzw_encoder_size(call, raw_size);
    return task == PLEAT_DECODE ? lzw_block_decoder_size(raw_size) : lzw_stream_decoder_size();
}

static const pleat_block_codec block = {
    .size = sizeof block,
    .workspace_size = workspace_size,
    .encode = lzw_encode_block,
    .decode = lzw_decode_block,
};

static const pleat_stream_codec stream = {
    .size = sizeof stream,
    .workspace_size = workspace_size,
    .decode = lzw_decode_stream,
    .encode_piece = lzw_encode_piece,
};

static const pleat_option bits = {
    .size = sizeof bits,
    .name = "bits",
    .help = "the width that codes grow to; at most 16 in a .Z stream",
    .min = LZW_MIN_BITS,
    .max = LZW_MAX_BITS,
    .default_value = Z_MAX_BITS,
};

static const char *const policies[] = {
    [LZW_RESET] = "reset",
    [LZW_ADAPTIVE] = "adaptive",
    [LZW_FREEZE] = "freeze",
    [LZW_LRU] = "lru",
    NULL,
};

static const pleat_option full = {
    .size = sizeof full,
    .name = "full",
    .help = "what happens to a full dictionary",
    .max = LZW_LRU,
    .default_value = LZW_ADAPTIVE,
    .choices = policies,
};

static const pleat_option *const options[] = {
    [LZW_OPTION_BITS] = &bits,
    [LZW_OPTION_FULL] = &full,
    NULL,
};

static const pleat_codec codec = {
    .size = sizeof codec,
    .id = 0xC3D1,
    .name = "lzw",
    .summary = "LZW, the method of compress and GIF",
    .block = &block,
    .stream = &stream,
    .block_size = 4 << 20,
    .max_block_size = 1 << 30,
    .options = options,
    .min_level = 1,
    .max_level = SEARCH_LEVEL,
    .default_level = USUAL_LEVEL,
    .other_readers = "as a .Z stream",
};

static const pleat_codec *const codecs[] = {&codec, NULL};

const pleat_plugin pleat_plugin_v1 = {sizeof pleat_plugin_v1, PLEAT_ABI_VERSION, codecs, NULL,
                                      NULL};
