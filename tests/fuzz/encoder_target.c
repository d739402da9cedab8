/* The libFuzzer target for the encoder of any codec with a recogniser, which parses strangers'
 * files too. It is linked with one plugin, and $PLEAT_FUZZ_CODEC names the codec. The input is a
 * file. Each part that the encoder accepts must decode to itself, and be the same for any
 * processor. */
#include "tests/fuzz/codec_calls.h"

enum { MEMORY_LIMIT = 128 << 20, SPARE_CAPACITY = 4096 };

static const pleat_codec *codec;

static pleat_call with_workspace(pleat_call call, pleat_task task, size_t raw_size)
{
    if (codec->block->workspace_size != NULL)
        call.workspace_size = codec->block->workspace_size(&call, task, raw_size);
    call.workspace = dirty_workspace(task, call.workspace_size);
    return call;
}

/* Returns the payload, in a buffer of `capacity` bytes, or NULL if the part is declined. */
static uint8_t *encode_part(pleat_call call, const uint8_t *raw, size_t raw_size, size_t capacity,
                            size_t *coded_size)
{
    uint8_t *coded = malloc(capacity);
    call = with_workspace(call, PLEAT_ENCODE, raw_size);
    const pleat_status status =
        codec->block->encode(&call, raw, raw_size, coded, capacity, coded_size);
    require(status == PLEAT_OK || status == PLEAT_DECLINED, "an encoder accepts or declines");
    if (status == PLEAT_DECLINED) {
        free(coded);
        return NULL;
    }
    require(*coded_size <= capacity, "a payload fits the capacity");
    return coded;
}

static void check_decoding(const uint8_t *coded, size_t coded_size, const uint8_t *raw,
                           size_t raw_size)
{
    pleat_call call = {.size = sizeof call, .cpu = available_cpu(), .memory_limit = MEMORY_LIMIT};
    call = with_workspace(call, PLEAT_DECODE, raw_size);
    uint8_t *exact = memcpy(malloc(coded_size), coded, coded_size);
    uint8_t *decoded = malloc(raw_size);
    require(codec->block->decode(&call, exact, coded_size, decoded, raw_size) == PLEAT_OK &&
                memcmp(decoded, raw, raw_size) == 0,
            "what an encoder accepts decodes to itself");
    free(decoded);
    free(exact);
}

static void check_part(pleat_call call, const uint8_t *part, size_t raw_size)
{
    uint8_t *raw = memcpy(malloc(raw_size), part, raw_size);
    size_t coded_size = 0;
    uint8_t *coded = encode_part(call, raw, raw_size, raw_size + SPARE_CAPACITY, &coded_size);
    if (coded != NULL) {
        check_decoding(coded, coded_size, raw, raw_size);
        /* This call has the host's capacity, in which the payload may not fit. */
        size_t portable_size = 0;
        call.cpu = 0;
        uint8_t *portable = encode_part(call, raw, raw_size, raw_size, &portable_size);
        require(portable == NULL ||
                    (portable_size == coded_size && memcmp(portable, coded, coded_size) == 0),
                "instruction sets do not change the bytes");
        free(portable);
    }
    free(coded);
    free(raw);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (codec == NULL) {
        const char *name = getenv("PLEAT_FUZZ_CODEC");
        codec = name != NULL ? codec_named(name) : NULL;
        require(codec != NULL && codec->recogniser != NULL,
                "PLEAT_FUZZ_CODEC names a codec of this plugin that has a recogniser");
    }
    if (size == 0)
        return 0;

    /* A file that is not recognised still reaches the codec, if the user names it. */
    pleat_file file;
    const bool is_recognised = recognise_file(codec, data, size, &file);
    const pleat_call call = {.size = sizeof call,
                             .cpu = available_cpu(),
                             .level = codec->default_level,
                             .options = file.options,
                             .memory_limit = MEMORY_LIMIT,
                             .file = is_recognised ? &file : NULL};
    for (; file.position < size; file.position += file.part_size) {
        const size_t left = size - file.position;
        check_part(call, data + file.position, left < file.part_size ? left : file.part_size);
    }
    return 0;
}
