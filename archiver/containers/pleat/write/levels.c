#include "archiver/containers/pleat/write/levels.h"

enum {
    MIB = 1 << 20,
    /* Below this size bwt saves next to nothing, and an archive with many versions has many such
     * blocks to decode. */
    SMALL_INDEX = 64 << 10
};

#define ZSTD(level) "zstd:" #level ",window=block"
#define ZSTD_LONG(level) "zstd:" #level ",window=long"

/* Each macro is a kind_default. zstd and xz are optional plugins, hence the second choice. */
#define PLAIN(method, otherwise, mib)                                                              \
    {                                                                                              \
        {method, otherwise}, (mib)*MIB                                                             \
    }
#define X86(method, otherwise, mib)                                                                \
    {                                                                                              \
        {"x86+" method ",jumps=no", "x86+" otherwise, otherwise}, (mib)*MIB                        \
    }
#define ARM64(method, otherwise, mib)                                                              \
    {                                                                                              \
        {"arm64+" method, "arm64+" otherwise, otherwise}, (mib)*MIB                                \
    }
#define PROGRAMS(code, tables, otherwise, mib)                                                     \
    X86(code, otherwise, mib), ARM64(code, otherwise, mib), PLAIN(tables, otherwise, mib)

#define QUICK(mib) PLAIN(ZSTD(3), "deflate:1", mib)

/* bwt packs machine code a tenth smaller than zstd does, but a program's tables hardly at all, and
 * zstd unpacks ten times as fast. */
static const kind_default levels[][KIND_INCOMPRESSIBLE] = {
    {QUICK(8), PROGRAMS(ZSTD(3), ZSTD(3), "deflate:1", 8), QUICK(8)},
    {PLAIN(ZSTD(7), "deflate", 16), PROGRAMS(ZSTD(7), ZSTD(7), "deflate", 16), QUICK(8)},
    {PLAIN("bwt", "deflate", 4), PROGRAMS(ZSTD_LONG(9), ZSTD_LONG(9), "bwt", 16), QUICK(8)},
    {PLAIN("bwt", "deflate", 8), PROGRAMS("bwt", ZSTD_LONG(9), "bwt", 8), QUICK(8)},
    {PLAIN("bwt", "deflate", 12), PROGRAMS("bwt", ZSTD_LONG(9), "bwt", 16), QUICK(12)},
    {PLAIN("bwt", "deflate", 24), PROGRAMS("bwt", ZSTD_LONG(12), "bwt", 24), QUICK(24)},
    {PLAIN("bwt", "deflate", 32), PROGRAMS("bwt", "xz:4", "bwt", 32), PLAIN("bwt", "deflate", 32)},
    {PLAIN("bwt", "deflate", 48), PROGRAMS("xz:7", "xz:4", "bwt", 48), PLAIN("bwt", "deflate", 48)},
    {PLAIN("bwt", "deflate", 64), PROGRAMS("xz:9", "xz:4", "bwt", 64), PLAIN("bwt", "deflate", 64)},
};

const kind_default *defaults_for_content(int level)
{
    return levels[level >= 1 && level <= (int)COUNT_OF(levels) ? level - 1 : USUAL_LEVEL - 1];
}

const kind_default *default_for_index(const pack_settings *settings, size_t block_size)
{
    static const kind_default stored = {{NULL}, INDEX_BLOCK};
    static const kind_default small = {{"deflate:9"}, INDEX_BLOCK};
    /* The second bitstream decodes twice as fast, and is under 1% larger. */
    static const kind_default large = {{"bwt,bitstream=v2", "deflate"}, INDEX_BLOCK};
    static const kind_default fast = {{ZSTD(3), "deflate"}, INDEX_BLOCK};
    const method_choice *usual = &settings->methods->choices[settings->methods->count - 1];
    if (choice_only_stores(usual))
        return &stored;
    if (block_size < SMALL_INDEX)
        return &small;
    return !usual->is_named && settings->request->level == FASTEST_LEVEL ? &fast : &large;
}
