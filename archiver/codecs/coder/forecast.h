/* Estimates how small a method could make some content, at a small part of the cost of trying it.
 * Only the content and the methods decide an estimate, so it is the same on every run. */
#ifndef PLEAT_ARCHIVER_CODECS_CODER_FORECAST_H
#define PLEAT_ARCHIVER_CODECS_CODER_FORECAST_H

#include "archiver/codecs/method/method.h"

/* Content of this size or more is judged on a sample, and smaller content by deflate's result. */
enum { SAMPLED_CONTENT = 1 << 20 };

/* What decides how far other methods can get ahead of deflate. */
typedef enum texture {
    TEXTURE_TEXT,      /* prose, source code, and what is mostly strings */
    TEXTURE_LONG_TEXT, /* enough of it for block sorting to catch up */
    TEXTURE_DATA,      /* binary data, and tables of numbers */
    TEXTURE_DENSE,     /* deflate saves next to nothing */
    TEXTURE_REDUNDANT, /* deflate saves nearly all, and so tells little about the others */
} texture;

typedef struct deflate_forecast {
    texture texture;
    uint64_t yardstick; /* deflate's size, less the repeats that are beyond its window */
} deflate_forecast;

/* `deflated_size` is what deflate makes of `raw` at its default level. */
deflate_forecast forecast_from_deflate(span raw, uint64_t deflated_size);

/* A size that the method seldom gets below. It is 0 for a method that pleat has no figures for. */
uint64_t forecast_least_size(deflate_forecast forecast, const method *how);

/* What decides how much each method gains from a sample to the whole. */
typedef enum sample_texture {
    SAMPLE_OF_TEXT,
    SAMPLE_OF_DATA,
    SAMPLE_OF_REPEATING_DATA,
    SAMPLE_TEXTURES
} sample_texture;

typedef struct sample_facts {
    size_t size;
    uint64_t stands_for; /* the content's size, less repeats too far apart for a slice to show */
    sample_texture texture;
} sample_facts;

/* Takes slices from all over `raw`, which must have room for them. Each keeps instructions and
 * short records on their boundaries, so below 48 bytes it is empty. */
bool append_slices(buffer *sample, span raw, size_t count, size_t most_each, failure *why);
/* Fills an empty buffer with slices from all over `raw`, of at least SAMPLED_CONTENT bytes. */
bool forecast_take_sample(span raw, buffer *sample, sample_facts *facts, failure *why);

/* Whether a method may well pack `raw` smaller as a whole than in parts of this size. Text nearly
 * always gains, and other content only by distant repeats. */
bool forecast_gains_from_whole(span raw, size_t part_size);

/* The coded size of a sample, weighed so that it ranks methods as their whole results would. */
typedef struct sample_forecast {
    uint64_t least;
    uint64_t likely; /* greater only for a method that pleat has no figures for */
} sample_forecast;

sample_forecast forecast_from_sample(sample_facts facts, const method *how, uint64_t coded_size);

#endif
