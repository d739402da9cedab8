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
#define X64(method, otherwise, mib)                                                                \
    {                                                                                              \
        {"x64+" method, "x64+" otherwise, otherwise}, (mib)*MIB                                    \
    }
#define ARM64(method, otherwise, mib)                                                              \
    {                                                                                              \
        {"arm64+" method, "arm64+" otherwise, otherwise}, (mib)*MIB                                \
    }
#define TABLES(method, otherwise, mib)                                                             \
    {                                                                                              \
        {"tables+" method, "tables+" otherwise, otherwise}, (mib)*MIB                              \
    }
#define PROGRAMS(code, tables, otherwise, mib)                                                     \
    X86(code, otherwise, mib), X64(code, otherwise, mib), ARM64(code, otherwise, mib),             \
        TABLES(tables, otherwise, mib)

#define QUICK(mib) PLAIN(ZSTD(3), "deflate:1", mib)
/* On mixed data bwt can lose by a larger block, so each is also tried in smaller parts. */
#define BWT_OR_PARTS(mib) PLAIN("bwt,block=12M", "deflate", mib)
/* All that compressed data has left is repeats, which zstd codes better than bwt does. */
#define COMPRESSED(level, mib) PLAIN(ZSTD_LONG(level), "deflate:1", mib)

/* From one level to the next, no kind may get a weaker method or a smaller block. A smaller block
 * loses distant repeats, and below 8 MiB similar files are not even read side by side. The sizes
 * for BWT_OR_PARTS double, so that a level's parts are the blocks of the levels below.
 *
 * bwt packs machine code a tenth smaller than zstd does, but a program's tables only a little, and
 * zstd unpacks ten times as fast. The filter x64 would take longer than zstd 3 itself. */
static const kind_default levels[][KIND_INCOMPRESSIBLE] = {
    {QUICK(8), X86(ZSTD(3), "deflate:1", 8), X86(ZSTD(3), "deflate:1", 8),
     ARM64(ZSTD(3), "deflate:1", 8), TABLES(ZSTD(3), "deflate:1", 8), QUICK(8)},
    {PLAIN(ZSTD(7), "deflate", 8), PROGRAMS(ZSTD(7), ZSTD(7), "deflate", 16), COMPRESSED(3, 8)},
    {PLAIN("bwt", "deflate", 8), PROGRAMS(ZSTD(9), ZSTD(7), "bwt", 16), COMPRESSED(4, 8)},
    {PLAIN("bwt", "deflate", 8), PROGRAMS("bwt", ZSTD(7), "bwt", 16), COMPRESSED(4, 8)},
    {PLAIN("bwt", "deflate", 12), PROGRAMS("bwt", ZSTD(9), "bwt", 16), COMPRESSED(4, 12)},
    {BWT_OR_PARTS(24), PROGRAMS("bwt", ZSTD(12), "bwt", 24), COMPRESSED(7, 24)},
    {BWT_OR_PARTS(24), PROGRAMS("bwt", "xz:4", "bwt", 32), COMPRESSED(9, 32)},
    {BWT_OR_PARTS(48), PROGRAMS("xz:7", "xz:6", "bwt", 48), COMPRESSED(9, 48)},
    {BWT_OR_PARTS(48), PROGRAMS("xz:9", "xz:7", "bwt", 64), COMPRESSED(12, 64)},
};

const kind_default *defaults_for_content(int level)
{
    return levels[level >= 1 && level <= (int)COUNT_OF(levels) ? level - 1 : USUAL_LEVEL - 1];
}

const kind_default *default_for_index(const pack_settings *settings, size_t block_size)
{
    static const kind_default stored = {{NULL}, INDEX_BLOCK};
    static const kind_default small = {{"deflate:9"}, INDEX_BLOCK};
    static const kind_default large = {{"bwt", "deflate"}, INDEX_BLOCK};
    static const kind_default fast = {{ZSTD(3), "deflate"}, INDEX_BLOCK};
    const method_choice *usual = &settings->methods->choices[settings->methods->count - 1];
    if (choice_only_stores(usual))
        return &stored;
    if (block_size < SMALL_INDEX)
        return &small;
    return !usual->is_named && settings->request->level == FASTEST_LEVEL ? &fast : &large;
}
