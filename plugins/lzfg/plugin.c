/* LZFG: copies that start at an earlier phrase and are addressed in phrases. */
#include "plugins/lzfg/codec.h"
#include "plugins/lzfg/format.h"

static size_t workspace_size(const pleat_call *call, pleat_task task, size_t raw_size)
{
    (void)call;
    return task == PLEAT_ENCODE ? lzfg_encoder_size(raw_size) : lzfg_decoder_size(raw_size);
}

static const pleat_block_codec block = {
    .size = sizeof block,
    .workspace_size = workspace_size,
    .encode = lzfg_encode,
    .decode = lzfg_decode,
};

static const pleat_codec codec = {
    .size = sizeof codec,
    .id = 0xC3D4,
    .name = "lzfg",
    .summary = "copies from earlier phrase boundaries",
    .block = &block,
    .block_size = 4 << 20,
    .max_block_size = 1 << LZFG_MAX_BLOCK_BITS,
};

static const pleat_codec *const codecs[] = {&codec, NULL};

const pleat_plugin pleat_plugin_v1 = {sizeof pleat_plugin_v1, PLEAT_ABI_VERSION, codecs, NULL,
                                      NULL};
