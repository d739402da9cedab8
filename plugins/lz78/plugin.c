/* LZ78: pairs of a known phrase and the next symbol. */
#include "plugins/common/trials.h"
#include "plugins/lz78/codec.h"
#include "plugins/lz78/format.h"

static size_t workspace_size(const pleat_call *call, pleat_task task, size_t raw_size)
{
    return task == PLEAT_ENCODE ? lz78_encoder_size(call, raw_size) : lz78_decoder_size(raw_size);
}

static const pleat_block_codec block = {
    .size = sizeof block,
    .workspace_size = workspace_size,
    .encode = lz78_encode,
    .decode = lz78_decode,
};

static const pleat_option bits = {
    .size = sizeof bits,
    .name = "bits",
    .help = "the dictionary starts again after 2^bits phrases",
    .min = LZ78_MIN_BITS,
    .max = LZ78_MAX_BITS,
    .default_value = 18,
};

static const pleat_option *const options[] = {[LZ78_OPTION_BITS] = &bits, NULL};

static const pleat_codec codec = {
    .size = sizeof codec,
    .id = 0xC3D0,
    .name = "lz78",
    .summary = "a trie of phrases, with Huffman codes",
    .block = &block,
    .block_size = 4 << 20,
    .max_block_size = 1 << 30,
    .options = options,
    .min_level = 1,
    .max_level = SEARCH_LEVEL,
    .default_level = USUAL_LEVEL,
};

static const pleat_codec *const codecs[] = {&codec, NULL};

const pleat_plugin pleat_plugin_v1 = {sizeof pleat_plugin_v1, PLEAT_ABI_VERSION, codecs, NULL,
                                      NULL};
