/* libFuzzer target for chains. An input is a byte that picks the chain, two bytes of raw size, and
 * the rest. That rest is decoded as a block's payload, and is also encoded and verified as content.
 */
#include "archiver/codecs/coder/coder.h"
#include "plugins/filters/filters.h"
#include "tests/fuzz/target.h"

#include <stdlib.h>

enum { HEADER_SIZE = 3, MEMORY_LIMIT = 128 << 20, CYCLE_METHOD = 0xC4D0 };

/* chain_seeds.py has the same order. deflate64 stands for the codecs that decode only in sequence.
 */
static const char *const chains[] = {
    "x86+deflate",     "arm64+deflate64",    "delta+x86+arm64+deflate",
    "delta+x86+cycle", "tables+x64+deflate", "x64+cycle",
    "tables+cycle"};

/* A block codec that repeats its payload, so that any bytes reach the filters. */
static pleat_status cycle(pleat_call *call, const uint8_t *coded, size_t coded_size, uint8_t *raw,
                          size_t raw_size)
{
    if (coded_size == 0)
        return pleat_fail(call, PLEAT_DAMAGED, "nothing to repeat");
    for (size_t at = 0; at < raw_size; at++)
        raw[at] = coded[at % coded_size];
    return PLEAT_OK;
}

static const pleat_block_codec cycle_functions = {.size = sizeof cycle_functions, .decode = cycle};
static const pleat_codec cycle_codec = {.size = sizeof cycle_codec,
                                        .id = CYCLE_METHOD,
                                        .name = "cycle",
                                        .block = &cycle_functions,
                                        .block_size = 1 << 16};

static registry codecs;
static coder shared_coder;

int LLVMFuzzerInitialize(int *argc, char ***argv)
{
    (void)argc, (void)argv;
    static const pleat_codec *const own_codecs[] = {&cycle_codec, NULL};
    static const pleat_filter *const filters[] = {&x86_filter,    &x64_filter,   &arm64_filter,
                                                  &tables_filter, &delta_filter, NULL};
    failure why;
    shared_coder = coder_start(MEMORY_LIMIT);
    registry_start(&codecs, (text_list){0});
    require(registry_add(&codecs, &pleat_plugin_v1, &why) &&
            registry_add(&codecs, &(pleat_plugin){.codecs = own_codecs, .filters = filters}, &why));
    return 0;
}

/* Both buffers have their exact size, so that ASan sees an overrun by one byte. */
static void decode(const pleat_codec *chain, span payload, size_t raw_size)
{
    uint8_t header[BLOCK_HEADER_MAX];
    const size_t header_size =
        (size_t)(put_block_header(header, (block_header){raw_size, payload.size, true}) - header);
    uint8_t *block = malloc(header_size + payload.size);
    uint8_t *raw = malloc(raw_size);
    require(block != NULL && raw != NULL);
    put_bytes(put_bytes(block, header, header_size), payload.data, payload.size);
    pleat_piece piece = piece_of(raw_size, true, true);
    failure why;
    coder_decode(&shared_coder, chain, &piece, (span){block, header_size + payload.size}, raw,
                 &why);
    free(block);
    free(raw);
}

static void encode(const pleat_codec *chain, span content)
{
    method how = method_default(chain);
    how.level = chain->min_level;
    how.verifies = true;
    buffer coded = {0};
    failure why;
    require(coder_encode_all(&shared_coder, &how, content, &coded, NULL, &why));
    buffer_free(&coded);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (size < HEADER_SIZE)
        return 0;
    failure why;
    const pleat_codec *chain =
        registry_find_name(&codecs, chains[data[0] % COUNT_OF(chains)], &why);
    require(chain != NULL);
    const span rest = {data + HEADER_SIZE, size - HEADER_SIZE};
    decode(chain, rest, 1 + (size_t)get16(data + 1));
    if (codec_can_encode(chain))
        encode(chain, rest);
    return 0;
}
