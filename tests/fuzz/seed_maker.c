/* Makes seeds for the decoder target with the encoders of the plugin that it is linked with.
 *
 *     seed_maker                       lists the codecs, each with "recognises" if it does
 *     seed_maker CODEC PREFIX <SAMPLE  writes the seeds PREFIX-0, PREFIX-1 and so on
 *
 * The sample is coded at the lowest and highest level, and with each option at both of its ends. A
 * read-only codec gets the streams of the plugin's other codecs, whose format it often extends.
 */
#include "plugins/common/bytes.h"
#include "tests/fuzz/input.h"

#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

enum { MAX_OPTIONS = 16, STREAM_PIECES = 3, CAPACITY = 4 * INPUT_RAW_LIMIT };

typedef struct maker {
    const char *prefix;
    unsigned seeds;
    size_t raw_size;
    uint8_t raw[INPUT_RAW_LIMIT - 1];
    uint8_t coded[CAPACITY];
} maker;

static void require(bool condition, const char *what)
{
    if (!condition) {
        fprintf(stderr, "seed_maker: %s\n", what);
        exit(EXIT_FAILURE);
    }
}

static void write_seed(maker *make, entry_point entry, unsigned flags, size_t raw_size,
                       const uint8_t *coded, size_t coded_size)
{
    uint8_t header[INPUT_HEADER_SIZE] = {0};
    header[INPUT_ENTRY] = (uint8_t)entry;
    header[INPUT_FLAGS] = (uint8_t)(flags | (make->seeds % 3 == 2 ? INPUT_PORTABLE : 0));
    store_le32(header + INPUT_RAW_SIZE, (uint32_t)raw_size);

    char path[4096];
    snprintf(path, sizeof path, "%s-%u", make->prefix, make->seeds++);
    FILE *file = fopen(path, "wb");
    require(file != NULL && fwrite(header, 1, sizeof header, file) == sizeof header &&
                fwrite(coded, 1, coded_size, file) == coded_size && fclose(file) == 0,
            "cannot write a seed");
}

static pleat_call with_workspace(pleat_call call, size_t size)
{
    call.workspace_size = size;
    require(posix_memalign(&call.workspace, 64, size) == 0, "out of memory");
    return call;
}

/* Returns false where the codec declines the options, or has no room. */
static bool accepted(const pleat_call *call, pleat_status status)
{
    require(status == PLEAT_OK || status == PLEAT_UNSUPPORTED || status == PLEAT_NO_ROOM,
            call->message);
    return status == PLEAT_OK;
}

/* Of a file that the codec recognises, the seed is the first part. */
static void seed_block(maker *make, const pleat_codec *codec, pleat_call call)
{
    const pleat_block_codec *block = codec->block;
    size_t size = make->raw_size;
    pleat_file file;
    if (recognise_file(codec, make->raw, size, &file)) {
        call.file = &file;
        size = size < file.part_size ? size : file.part_size;
    }
    call = with_workspace(
        call, block->workspace_size != NULL ? block->workspace_size(&call, PLEAT_ENCODE, size) : 0);
    size_t coded_size = 0;
    if (accepted(&call, block->encode(&call, make->raw, size, make->coded, CAPACITY, &coded_size)))
        write_seed(make, ENTRY_BLOCK, 0, size, make->coded, coded_size);
    free(call.workspace);
}

static void seed_stream(maker *make, const pleat_stream_codec *stream, pleat_call call,
                        size_t pieces)
{
    const size_t size = make->raw_size;
    call = with_workspace(call, stream->workspace_size != NULL
                                    ? stream->workspace_size(&call, PLEAT_ENCODE, size)
                                    : 0);
    pleat_joint joint = {.size = sizeof joint};
    size_t length = 0;
    size_t index = 0;
    for (; index < pieces; index++) {
        const size_t start = size * index / pieces;
        pleat_piece piece = {.size = sizeof piece, .raw_size = size * (index + 1) / pieces - start};
        piece.flags =
            (index == 0 ? PLEAT_PIECE_FIRST : 0U) | (index + 1 == pieces ? PLEAT_PIECE_LAST : 0U);
        uint8_t *coded = make->coded + length;
        const size_t capacity = 2 * piece.raw_size + 4096;
        if (!accepted(&call,
                      stream->encode_piece(&call, &piece, make->raw + start, coded, capacity)))
            break;
        joint.length = 0;
        if (stream->join != NULL && pieces > 1)
            require(stream->join(&call, &piece, &joint) == PLEAT_OK, call.message);
        memcpy(coded + piece.coded_size, joint.bytes, joint.length);
        length += piece.coded_size + joint.length;
        if (stream->decode_piece != NULL)
            write_seed(make, ENTRY_PIECE, piece.flags, piece.raw_size, coded,
                       piece.coded_size + joint.length);
    }
    const unsigned unknown = INPUT_CODED_SIZE_UNKNOWN | INPUT_RAW_SIZE_UNKNOWN;
    if (index == pieces)
        write_seed(make, ENTRY_STREAM, pieces > 1 ? unknown : 0, size, make->coded, length);
    free(call.workspace);
}

static bool encodes_streams(const pleat_codec *codec)
{
    return codec->stream != NULL && codec->stream->encode_piece != NULL;
}

static void seed_setting(maker *make, const pleat_codec *codec, int level, const int64_t *options)
{
    const pleat_call call = {
        .size = sizeof call, .level = level, .options = options, .memory_limit = UINT64_MAX};
    if (codec->block != NULL && codec->block->encode != NULL)
        seed_block(make, codec, call);
    if (encodes_streams(codec))
        seed_stream(make, codec->stream, call, 1);
    if (encodes_streams(codec) && make->raw_size >= STREAM_PIECES)
        seed_stream(make, codec->stream, call, STREAM_PIECES);
}

static void seed_codec(maker *make, const pleat_codec *codec)
{
    int64_t values[MAX_OPTIONS] = {0};
    size_t count = 0;
    for (; codec->options != NULL && codec->options[count] != NULL; count++)
        values[count] = codec->options[count]->default_value;

    seed_setting(make, codec, codec->min_level, values);
    if (codec->max_level != codec->min_level)
        seed_setting(make, codec, codec->max_level, values);
    for (size_t i = 0; i < count; i++) {
        const pleat_option *option = codec->options[i];
        const int64_t step = option->choices != NULL ? 1 : option->max - option->min;
        for (values[i] = option->min;; values[i] += step) {
            seed_setting(make, codec, codec->default_level, values);
            if (values[i] == option->max)
                break;
        }
        values[i] = option->default_value;
    }
}

int main(int argc, char **argv)
{
    const pleat_codec *const *all = pleat_plugin_v1.codecs;
    if (argc == 1) {
        for (; all != NULL && *all != NULL; all++)
            printf("%s%s\n", (*all)->name, (*all)->recogniser != NULL ? " recognises" : "");
        return EXIT_SUCCESS;
    }
    const pleat_codec *codec = argc == 3 ? codec_named(argv[1]) : NULL;
    require(codec != NULL, "usage: seed_maker [CODEC PREFIX <SAMPLE]");

    static maker make;
    make.prefix = argv[2];
    make.raw_size = fread(make.raw, 1, sizeof make.raw, stdin);
    require(make.raw_size > 0, "the sample is empty");
    const bool read_only = codec->block == NULL && !encodes_streams(codec);
    for (; *all != NULL; all++) {
        if (*all == codec || (read_only && encodes_streams(*all)))
            seed_codec(&make, *all);
    }
    return EXIT_SUCCESS;
}
