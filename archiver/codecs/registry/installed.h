/* What the registry knows of a codec, a filter, a chain or an unwrapper, beyond its descriptor. */
#ifndef PLEAT_ARCHIVER_CODECS_REGISTRY_INSTALLED_H
#define PLEAT_ARCHIVER_CODECS_REGISTRY_INSTALLED_H

#include "archiver/codecs/codec.h"
#include "archiver/pipeline/halt.h"

typedef struct plugin_origin {
    const char *file; /* NULL where it is built in */
    bool is_bundled;  /* it came with pleat, so its output is trusted without being decoded */
} plugin_origin;

typedef struct installed_filter {
    const pleat_filter *filter;
    plugin_origin origin;
    struct installed_filter *next;
} installed_filter;

typedef struct installed_unwrapper {
    const pleat_unwrapper *calls;
    plugin_origin origin;
    halt *fault; /* the first failure that left a file as it is */
    struct installed_unwrapper *next;
} installed_unwrapper;

typedef struct chain_parts {
    const installed_filter *filters[CHAIN_MAX_FILTERS]; /* in the order of encoding */
    size_t filter_count;
    const pleat_codec *codec;
} chain_parts;

/* Apart from store_codec, every pleat_codec that the registry hands out is the start of an
 * installed_codec. So callers pass plain descriptors around, and the coder finds the rest. */
typedef struct installed_codec {
    pleat_codec descriptor;
    const pleat_codec *codec; /* &descriptor, or &store_codec */
    plugin_origin origin;     /* a chain has no file, and is bundled if all its parts are */
    chain_parts chain;
    halt *fault; /* the first failure that made the codec drop out of a contest */
    struct installed_codec *next;
} installed_codec;

static inline const installed_codec *codec_installation(const pleat_codec *codec)
{
    static const installed_codec built_in = {.codec = &store_codec, .origin = {.is_bundled = true}};
    return codec == &store_codec ? &built_in : (const installed_codec *)codec;
}

/* The name of a part that has no encoder, or NULL. */
static inline const char *chain_read_only_part(const chain_parts *chain)
{
    for (size_t i = 0; i < chain->filter_count; i++) {
        if (chain->filters[i]->filter->encode == NULL)
            return chain->filters[i]->filter->name;
    }
    return codec_can_encode(chain->codec) ? NULL : chain->codec->name;
}

/* A codec by itself counts as a chain without filters. */
static inline chain_parts codec_parts(const pleat_codec *codec)
{
    if (codec_is_chain(codec))
        return ((const installed_codec *)codec)->chain;
    return (chain_parts){.codec = codec};
}

/* The index of a filter's first option. A chain has its codec's options, and then each filter's. */
static inline size_t chain_first_option(const chain_parts *chain, size_t filter)
{
    size_t first = codec_option_count(chain->codec);
    for (size_t i = 0; i < filter; i++)
        first += option_count(chain->filters[i]->filter->options);
    return first;
}

/* The part of a method that recognises files for all of it. */
typedef struct recognising_part {
    const pleat_recogniser *calls; /* NULL if no part does */
    const char *name;
    plugin_origin origin;
    const pleat_option *const *options;
    size_t first_option; /* among the method's */
} recognising_part;

/* The first filter that has a recogniser; or else the codec. */
static inline recognising_part method_recogniser(const pleat_codec *codec)
{
    const chain_parts parts = codec_parts(codec);
    for (size_t i = 0; i < parts.filter_count; i++) {
        const pleat_filter *filter = parts.filters[i]->filter;
        if (filter_recogniser(filter) != NULL)
            return (recognising_part){filter->recogniser, filter->name, parts.filters[i]->origin,
                                      filter->options, chain_first_option(&parts, i)};
    }
    return (recognising_part){codec_recogniser(parts.codec), parts.codec->name,
                              codec_installation(parts.codec)->origin, parts.codec->options, 0};
}

#endif
