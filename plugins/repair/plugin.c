#include "plugins/common/trials.h"
#include "plugins/repair/codec.h"
#include "plugins/repair/format.h"

static size_t workspace_size(const pleat_call *call, pleat_task task, size_t raw_size)
{
    if (task != PLEAT_ENCODE)
        return repair_decoder_size(raw_size);
    return call->level >= SEARCH_LEVEL ? repair_search_size(raw_size)
                                       : repair_encoder_size(raw_size);
}

static pleat_status encode(pleat_call *call, const uint8_t *raw, size_t raw_size, uint8_t *coded,
                           size_t capacity, size_t *coded_size)
{
    return call->level >= SEARCH_LEVEL
               ? repair_search(call, raw, raw_size, coded, capacity, coded_size)
               : repair_encode(call, raw, raw_size, coded, capacity, coded_size);
}

static const pleat_block_codec block = {
    .size = sizeof block,
    .workspace_size = workspace_size,
    .encode = encode,
    .decode = repair_decode,
};

static const pleat_codec codec = {
    .size = sizeof codec,
    .id = 0xC3D3,
    .name = "repair",
    .summary = "Re-Pair grammar, for repetitive data",
    .block = &block,
    .block_size = 16 << 20,
    .max_block_size = 1 << BLOCK_SIZE_BITS,
    .min_level = 1,
    .max_level = SEARCH_LEVEL,
    .default_level = USUAL_LEVEL,
};

static const pleat_codec *const codecs[] = {&codec, NULL};

const pleat_plugin pleat_plugin_v1 = {sizeof pleat_plugin_v1, PLEAT_ABI_VERSION, codecs, NULL,
                                      NULL};
