#include "plugins/legacy/legacy.h"

/* APPNOTE 4.4.5. Reduce has one ID for each factor, from METHOD_REDUCE + 1 on. */
enum { METHOD_SHRINK = 1, METHOD_REDUCE = 1, METHOD_IMPLODE = 6 };

static size_t workspace_size(const pleat_call *call, pleat_task task, size_t raw_size)
{
    (void)call;
    (void)task;
    (void)raw_size;
    return LEGACY_WORKSPACE_SIZE;
}

#define DEFINE_CODEC(codec, method, decoder, description, readers)                                 \
    static const pleat_stream_codec codec##_stream = {                                             \
        .size = sizeof(pleat_stream_codec),                                                        \
        .workspace_size = workspace_size,                                                          \
        .decode = (decoder),                                                                       \
    };                                                                                             \
    static const pleat_codec codec##_codec = {                                                     \
        .size = sizeof(pleat_codec),                                                               \
        .id = (method),                                                                            \
        .name = #codec,                                                                            \
        .summary = (description),                                                                  \
        .stream = &codec##_stream,                                                                 \
        .block_size = 1 << 20,                                                                     \
        .other_readers = (readers),                                                                \
    }

#define DEFINE_REDUCE(factor)                                                                      \
    static pleat_status decode_reduce##factor(pleat_call *call, pleat_io *io)                      \
    {                                                                                              \
        return reduce_decode(call, io, factor);                                                    \
    }                                                                                              \
    DEFINE_CODEC(reduce##factor, METHOD_REDUCE + (factor), decode_reduce##factor,                  \
                 "PKZIP 0.9's LZ77 with follower sets, factor " #factor, "PKZIP")

DEFINE_CODEC(shrink, METHOD_SHRINK, shrink_decode, "PKZIP 1's LZW with partial clearing",
             "unzip, 7-Zip");
DEFINE_REDUCE(1);
DEFINE_REDUCE(2);
DEFINE_REDUCE(3);
DEFINE_REDUCE(4);
DEFINE_CODEC(implode, METHOD_IMPLODE, implode_decode, "PKZIP 1's LZ77 with Shannon-Fano codes",
             "unzip, 7-Zip");

static const pleat_codec *const codecs[] = {
    &shrink_codec, &reduce1_codec, &reduce2_codec, &reduce3_codec, &reduce4_codec, &implode_codec,
    NULL};

const pleat_plugin pleat_plugin_v1 = {sizeof pleat_plugin_v1, PLEAT_ABI_VERSION, codecs, NULL,
                                      NULL};
