/* The bwt method: the Burrows-Wheeler transform of a large block (common/bwt.h), and then an
 * adaptive model of its runs with an arithmetic coder.
 *
 * The bitstream has two versions. The second is faster, and first shortens the block, but its
 * tables and its several streams pay only in a large block. So small blocks keep to the first.
 * Earlier releases also wrote large blocks in the first, so its decoder takes any size. */
#include "plugins/bwt/versions.h"
#include "plugins/common/bwt.h"

#include <stdbool.h>

enum { ZIP_METHOD_BWT = 0xC3D2, HEADER_SIZE = 1, MIB = 1 << 20 };

typedef enum version { VERSION_1 = 1, VERSION_2 } version;

/* The values of the option. */
enum { BITSTREAM_AUTO, BITSTREAM_V2 };

enum { LEAST_FOR_VERSION_2 = MIB };

/* A workspace of several times the block has to fit in a size_t. */
enum { MAX_BLOCK_SIZE = SIZE_MAX > UINT32_MAX ? BWT_MAX_SIZE : 256 * MIB };

static size_t workspace_size(const pleat_call *call, pleat_task task, size_t raw_size)
{
    const size_t first = v1_block.workspace_size(call, task, raw_size);
    const size_t second = v2_block.workspace_size(call, task, raw_size);
    return first > second ? first : second;
}

static version version_to_write(const pleat_call *call, size_t raw_size)
{
    const bool is_small = raw_size < LEAST_FOR_VERSION_2;
    return is_small && call->options[0] == BITSTREAM_AUTO ? VERSION_1 : VERSION_2;
}

static const pleat_block_codec *coder_of(uint8_t version_byte)
{
    return version_byte == VERSION_1 ? &v1_block : &v2_block;
}

static pleat_status encode(pleat_call *call, const uint8_t *raw, size_t raw_size, uint8_t *coded,
                           size_t capacity, size_t *coded_size)
{
    if (capacity > HEADER_SIZE) {
        coded[0] = (uint8_t)version_to_write(call, raw_size);
        size_t size = 0;
        if (coder_of(coded[0])->encode(call, raw, raw_size, coded + HEADER_SIZE,
                                       capacity - HEADER_SIZE, &size) == PLEAT_OK) {
            *coded_size = HEADER_SIZE + size;
            return PLEAT_OK;
        }
    }
    return pleat_fail(call, PLEAT_NO_ROOM, "the coded block does not fit");
}

static pleat_status decode(pleat_call *call, const uint8_t *coded, size_t coded_size, uint8_t *raw,
                           size_t raw_size)
{
    if (coded_size < HEADER_SIZE)
        return pleat_fail(call, PLEAT_DAMAGED, "the payload ends early");
    if (coded[0] != VERSION_1 && coded[0] != VERSION_2)
        return pleat_fail(call, PLEAT_UNSUPPORTED, "the payload is of an unknown version of bwt");
    return coder_of(coded[0])->decode(call, coded + HEADER_SIZE, coded_size - HEADER_SIZE, raw,
                                      raw_size);
}

static const pleat_block_codec block = {
    .size = sizeof block,
    .workspace_size = workspace_size,
    .encode = encode,
    .decode = decode,
};

/* The default is the smallest: a block is also the unit of work for a thread. */
static const uint32_t block_sizes[] = {
    16 * MIB, 24 * MIB, 32 * MIB, 48 * MIB, 64 * MIB, 96 * MIB, 128 * MIB, 192 * MIB, 256 * MIB,
};

static const char *const version_names[] = {"auto", "v2", NULL};

static const pleat_option bitstream_option = {
    .size = sizeof bitstream_option,
    .name = "bitstream",
    .help = "auto takes the faster v2 only for blocks from 1 MiB",
    .max = BITSTREAM_V2,
    .choices = version_names,
};

static const pleat_option *const options[] = {&bitstream_option, NULL};

static const pleat_codec codec = {
    .size = sizeof codec,
    .id = ZIP_METHOD_BWT,
    .name = "bwt",
    .summary = "block sorting and arithmetic coding",
    .block = &block,
    .block_size = 16 * MIB,
    .max_block_size = MAX_BLOCK_SIZE,
    .options = options,
    .min_level = 1,
    .max_level = sizeof block_sizes / sizeof block_sizes[0],
    .default_level = 1,
    .level_block_sizes = block_sizes,
};

static const pleat_codec *const codecs[] = {&codec, NULL};

const pleat_plugin pleat_plugin_v1 = {sizeof pleat_plugin_v1, PLEAT_ABI_VERSION, codecs, NULL,
                                      NULL};
