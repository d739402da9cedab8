#include "archiver/containers/pleat/write/levels.h"

enum {
    MIB = 1 << 20,
    /* Below this size bwt saves next to nothing, and an archive with many versions has many such
     * blocks to decode. */
    SMALL_INDEX = 64 << 10
};

#define ZSTD(level) "zstd:" #level ",window=block"
#define ZSTD_LONG(level) "zstd:" #level ",window=long"

/* The methods for a kind of content. zstd, xz and the filters are plugins that may be missing,
 * hence the further choices. */
#define PLAIN(method, otherwise) .methods = {method, otherwise}
#define X86(method, otherwise) .methods = {"x86+" method ",jumps=no", "x86+" otherwise, otherwise}
#define BEHIND(filter, method, otherwise)                                                          \
    .methods = {filter "+" method, filter "+" otherwise, otherwise}
#define BLOCK(mib) .block_size = ((mib) * (size_t)MIB)

/* clang-format off */
/* Each of these is one kind_default. */
#define GENERAL(method, mib) {PLAIN(method, "deflate"), BLOCK(mib)}
#define QUICK(method, mib) {PLAIN(method, "deflate:1"), BLOCK(mib)}
/* On mixed data bwt can lose by a larger block, so each is also tried in smaller parts. */
#define BWT_OR_PARTS(mib) {PLAIN("bwt", "deflate"), BLOCK(mib), .least_part = 12 * (size_t)MIB}
/* All that compressed data has left is repeats, which zstd codes better than bwt does. */
#define COMPRESSED(level, mib) QUICK(ZSTD_LONG(level), mib)

/* Those for all four kinds that a program has. */
#define PROGRAMS(code, tables, otherwise, mib)      \
    {X86(code, otherwise), BLOCK(mib)},             \
    {BEHIND("x64", code, otherwise), BLOCK(mib)},   \
    {BEHIND("arm64", code, otherwise), BLOCK(mib)}, \
    {BEHIND("tables", tables, otherwise), BLOCK(mib)}
/* clang-format on */

/* From one level to the next, no kind may get a weaker method or a smaller block. A smaller block
 * loses distant repeats, and below 8 MiB similar files are not even read side by side. The sizes
 * for BWT_OR_PARTS double, so that a level's parts are the blocks of the levels below.
 *
 * bwt packs machine code a tenth smaller than zstd does, but a program's tables only a little, and
 * zstd unpacks ten times as fast. The filter x64 would take longer than zstd 3 itself. */
static const kind_default levels[SMALLEST_LEVEL][KIND_INCOMPRESSIBLE] = {
    {QUICK(ZSTD(3), 8),
     {X86(ZSTD(3), "deflate:1"), BLOCK(8)},
     {X86(ZSTD(3), "deflate:1"), BLOCK(8)},
     {BEHIND("arm64", ZSTD(3), "deflate:1"), BLOCK(8)},
     {BEHIND("tables", ZSTD(3), "deflate:1"), BLOCK(8)},
     QUICK(ZSTD(3), 8)},
    {GENERAL(ZSTD(7), 8), PROGRAMS(ZSTD(7), ZSTD(7), "deflate", 16), COMPRESSED(3, 8)},
    {GENERAL("bwt", 8), PROGRAMS(ZSTD(9), ZSTD(7), "bwt", 16), COMPRESSED(4, 8)},
    {GENERAL("bwt", 8), PROGRAMS("bwt", ZSTD(7), "bwt", 16), COMPRESSED(4, 8)},
    {GENERAL("bwt", 12), PROGRAMS("bwt", ZSTD(9), "bwt", 16), COMPRESSED(4, 12)},
    {BWT_OR_PARTS(24), PROGRAMS("bwt", ZSTD(12), "bwt", 24), COMPRESSED(7, 24)},
    {BWT_OR_PARTS(24), PROGRAMS("bwt", "xz:4", "bwt", 32), COMPRESSED(9, 32)},
    {BWT_OR_PARTS(48), PROGRAMS("xz:7", "xz:6", "bwt", 48), COMPRESSED(9, 48)},
    {BWT_OR_PARTS(48), PROGRAMS("xz:9", "xz:7", "bwt", 64), COMPRESSED(12, 64)},
    /* cm gains far more than its smaller blocks lose, and they keep the cores busy. */
    {{PLAIN("bwt", "deflate"), BLOCK(32), .favourite = "cm"},
     {X86("xz:9", "bwt"), BLOCK(32), .favourite = "x86+cm,jumps=no"},
     {BEHIND("x64", "xz:9", "bwt"), BLOCK(32), .favourite = "x64+cm"},
     {BEHIND("arm64", "xz:9", "bwt"), BLOCK(32), .favourite = "arm64+cm"},
     {BEHIND("tables", "xz:7", "bwt"), BLOCK(32), .favourite = "tables+cm"},
     {PLAIN(ZSTD_LONG(12), "deflate:1"), BLOCK(64), .favourite = "cm"}},
};

const kind_default *defaults_for_content(int level)
{
    return levels[level >= 1 && level <= SMALLEST_LEVEL ? level - 1 : USUAL_LEVEL - 1];
}

const kind_default *default_for_index(const pack_settings *settings, size_t block_size)
{
    static const kind_default stored = {{NULL}, .block_size = INDEX_BLOCK};
    static const kind_default small = {{"deflate:9"}, .block_size = INDEX_BLOCK};
    /* The second bitstream decodes twice as fast, and is under 1% larger. */
    static const kind_default large = {{"bwt,bitstream=v2", "deflate"}, .block_size = INDEX_BLOCK};
    static const kind_default fast = {{ZSTD(3), "deflate"}, .block_size = INDEX_BLOCK};
    const method_choice *usual = &settings->methods->choices[settings->methods->count - 1];
    if (choice_only_stores(usual))
        return &stored;
    if (block_size < SMALL_INDEX)
        return &small;
    return !usual->is_named && settings->request->level == FASTEST_LEVEL ? &fast : &large;
}
