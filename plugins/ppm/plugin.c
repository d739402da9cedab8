/* `ppm` is written against the SDK header alone, as a third party's codec would be. */
#include "plugins/ppm/codec.h"
#include "plugins/ppm/model.h"

static size_t workspace_size(const pleat_call *call, pleat_task task, size_t raw_size)
{
    (void)call;
    (void)task;
    return model_size(raw_size);
}

static const pleat_block_codec block = {
    .size = sizeof block,
    .workspace_size = workspace_size,
    .encode = ppm_encode,
    .decode = ppm_decode,
};

static const pleat_option order = {
    .size = sizeof order,
    .name = "order",
    .help = "the most preceding bytes that predict the next one",
    .min = MIN_ORDER,
    .max = MAX_ORDER,
    .default_value = 5,
};

static const pleat_option *const options[] = {[OPTION_ORDER] = &order, NULL};

static const pleat_codec codec = {
    .size = sizeof codec,
    .id = 0xC3D5,
    .name = "ppm",
    .summary = "prediction by partial matching; slow",
    .block = &block,
    .block_size = 16 << 20,
    .max_block_size = 1 << 30,
    .options = options,
};

static const pleat_codec *const codecs[] = {&codec, NULL};

const pleat_plugin pleat_plugin_v1 = {sizeof pleat_plugin_v1, PLEAT_ABI_VERSION, codecs, NULL,
                                      NULL};
