/* The `cm` codec: a byte with the version, and then one arithmetic code. See model.h. */
#include "plugins/cm/loops.h"

enum { CM_VERSION = 1, HEADER_SIZE = 1, MAX_BLOCK = 256 << 20 };

static const cm_loops *loops_for(const pleat_call *call)
{
#if HAVE_TUNED_TARGET
    if (cpu_is_tuned(call))
        return &cm_avx2_loops;
#endif
    (void)call;
    return &cm_portable_loops;
}

static size_t workspace_size(const pleat_call *call, pleat_task task, size_t raw_size)
{
    (void)call;
    (void)task;
    return cm_model_size(raw_size);
}

static pleat_status encode(pleat_call *call, const uint8_t *raw, size_t raw_size, uint8_t *coded,
                           size_t capacity, size_t *coded_size)
{
    if (capacity < HEADER_SIZE)
        return PLEAT_NO_ROOM;
    coded[0] = CM_VERSION;
    range_encoder coder = range_encoder_start(coded + HEADER_SIZE, capacity - HEADER_SIZE);
    loops_for(call)->encode(cm_model_start(call->workspace, raw_size), &coder, raw, raw_size);
    range_encoder_finish(&coder);
    *coded_size = HEADER_SIZE + coder.size;
    return coder.size <= coder.capacity ? PLEAT_OK : PLEAT_NO_ROOM;
}

static pleat_status decode(pleat_call *call, const uint8_t *coded, size_t coded_size, uint8_t *raw,
                           size_t raw_size)
{
    if (coded_size < HEADER_SIZE)
        return pleat_fail(call, PLEAT_DAMAGED, "the payload is empty");
    if (coded[0] != CM_VERSION)
        return pleat_fail(call, PLEAT_UNSUPPORTED, "the payload is of an unknown cm version");
    range_decoder coder = range_decoder_start(coded + HEADER_SIZE, coded_size - HEADER_SIZE);
    loops_for(call)->decode(cm_model_start(call->workspace, raw_size), &coder, raw, raw_size);
    if (range_decoder_overran(&coder))
        return pleat_fail(call, PLEAT_DAMAGED, "the payload ends early");
    if (!range_decoder_is_finished(&coder))
        return pleat_fail(call, PLEAT_DAMAGED, "the code does not end where the block does");
    return PLEAT_OK;
}

static const pleat_block_codec block = {
    .size = sizeof block,
    .workspace_size = workspace_size,
    .encode = encode,
    .decode = decode,
};

static const pleat_codec codec = {
    .size = sizeof codec,
    .id = 0xC3D8,
    .name = "cm",
    .summary = "context mixing; smallest, slow both ways",
    .block = &block,
    .block_size = 32 << 20,
    .max_block_size = MAX_BLOCK,
};

static const pleat_codec *const codecs[] = {&codec, NULL};

const pleat_plugin pleat_plugin_v1 = {sizeof pleat_plugin_v1, PLEAT_ABI_VERSION, codecs, NULL,
                                      NULL};
