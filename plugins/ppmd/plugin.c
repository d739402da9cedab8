#include "plugins/ppmd/wrapper.h"

enum { METHOD_PPMD_H = 0xFE }; /* ZIP has no ID for it, and has never used this one */
enum { MIB = 1 << 20 };

static const pleat_stream_codec variant_i = {.size = sizeof variant_i,
                                             .decode = ppmd_decode_variant_i};
static const pleat_stream_codec variant_h = {.size = sizeof variant_h,
                                             .decode = ppmd_decode_variant_h};

static const pleat_codec ppmd = {
    .size = sizeof ppmd,
    .id = METHOD_PPMD,
    .name = "ppmd",
    .summary = "PPMd variant I, by the system's libarchive",
    .stream = &variant_i,
    .block_size = MIB,
    .other_readers = "7-Zip, libarchive",
};

static const pleat_codec ppmd_h = {
    .size = sizeof ppmd_h,
    .id = METHOD_PPMD_H,
    .name = "ppmd-h",
    .summary = "PPMd variant H as in 7z, by the system's libarchive",
    .stream = &variant_h,
    .block_size = MIB,
    .other_readers = "7-Zip, libarchive",
};

static const pleat_codec *const codecs[] = {&ppmd, &ppmd_h, NULL};

const pleat_plugin pleat_plugin_v1 = {sizeof pleat_plugin_v1, PLEAT_ABI_VERSION, codecs, NULL,
                                      NULL};
