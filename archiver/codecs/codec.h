/* Queries on a codec's descriptor, which has passed plugin_file_open() or is a chain's. */
#ifndef PLEAT_ARCHIVER_CODEC_H
#define PLEAT_ARCHIVER_CODEC_H

#include "formats/base/buffer.h"
#include "formats/blocks.h"
#include "formats/entry.h"
#include "pleat_codec.h"

enum { CODEC_MAX_OPTIONS = 16, CODEC_MAX_LEVEL = 99 };
enum { METHOD_MAX_OPTIONS = (CHAIN_MAX_FILTERS + 1) * CODEC_MAX_OPTIONS };

/* The one codec that is built in. */
extern const pleat_codec store_codec;

/* The PLEAT_CPU_* bits of this processor; none under PLEAT_CPU=baseline. */
uint32_t cpu_features(void);
/* From Zen 5 on, AMD's vector instructions take two cycles where scalar ones take one. BLAKE2b is
 * one long chain of them, so its portable code runs at nearly twice the speed of the AVX2 code. */
bool cpu_has_slow_vectors(void);

/* The usual name of a standard ZIP method, whether or not a plugin has it; else NULL. */
const char *standard_method_name(uint32_t id);
/* The bundled plugin that reads a standard method; else NULL. */
const char *standard_method_plugin(uint32_t id);

/* In a ZIP file, a private method is host-framed blocks and a standard one is a stream. */
static inline bool codec_uses_blocks(const pleat_codec *codec)
{
    return method_is_private(codec->id);
}

/* A chain has no functions of its own: see chain.h. */
static inline bool codec_is_chain(const pleat_codec *codec)
{
    return codec->id == METHOD_CHAIN;
}

static inline bool codec_can_encode(const pleat_codec *codec)
{
    if (codec_is_chain(codec))
        return codec->block_size > 0;
    return codec_uses_blocks(codec) ? codec->block->encode != NULL
                                    : codec->stream->encode_piece != NULL;
}

static inline size_t codec_block_size(const pleat_codec *codec, int level)
{
    if (codec->level_block_sizes == NULL || codec->max_level == 0)
        return codec->block_size;
    return codec->level_block_sizes[level - codec->min_level];
}

static inline size_t codec_max_block_size(const pleat_codec *codec)
{
    size_t largest =
        codec->max_block_size > codec->block_size ? codec->max_block_size : codec->block_size;
    for (int level = codec->min_level; level <= codec->max_level; level++) {
        if (codec_block_size(codec, level) > largest)
            largest = codec_block_size(codec, level);
    }
    return largest;
}

static inline size_t option_count(const pleat_option *const *options)
{
    size_t count = 0;
    while (options != NULL && options[count] != NULL)
        count++;
    return count;
}

static inline size_t codec_option_count(const pleat_codec *codec)
{
    return option_count(codec->options);
}

/* These two may give NULL. An older plugin's struct ends before the field. */
static inline const pleat_recogniser *codec_recogniser(const pleat_codec *codec)
{
    return codec->size > offsetof(pleat_codec, recogniser) ? codec->recogniser : NULL;
}

static inline const pleat_recogniser *filter_recogniser(const pleat_filter *filter)
{
    return filter->size > offsetof(pleat_filter, recogniser) ? filter->recogniser : NULL;
}

/* The codec must have stream functions. An older plugin's struct ends before decode_pieces. */
static inline bool codec_has_decode_pieces(const pleat_codec *codec)
{
    const pleat_stream_codec *stream = codec->stream;
    return stream->size >=
               offsetof(pleat_stream_codec, decode_pieces) + sizeof stream->decode_pieces &&
           stream->decode_pieces != NULL && stream->decode_piece != NULL;
}

/* The codec must have stream functions. */
static inline bool codec_decodes_parts(const pleat_codec *codec)
{
    const pleat_stream_codec *stream = codec->stream;
    return stream->size >= offsetof(pleat_stream_codec, decode_part) + sizeof stream->decode_part &&
           stream->measure_part != NULL && stream->decode_part != NULL;
}

static inline pleat_piece piece_of(size_t raw_size, bool is_first, bool is_last)
{
    return (pleat_piece){.size = sizeof(pleat_piece),
                         .flags = (is_first ? PLEAT_PIECE_FIRST : 0U) |
                                  (is_last ? PLEAT_PIECE_LAST : 0U),
                         .raw_size = raw_size};
}

/* How many bytes hold bits of the part. */
static inline size_t part_coded_size(const pleat_part *part)
{
    return (size_t)((part->first_bit + part->bits + 7) / 8);
}

#endif
