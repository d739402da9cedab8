/* Decodes the parts of another tool's stream on other threads, ahead of the codec's decode().
 *
 * The codec guesses where parts lie, and each is decoded as if the guess were right. decode() still
 * walks the whole stream, and takes a part only when it arrives at that very bit. It decodes by
 * itself whatever is missing or has failed. So a wrong guess costs only time, and damage is met by
 * the same code, with the same output before it, as on one thread. */
#ifndef PLEAT_ARCHIVER_CODECS_CODER_LOOK_AHEAD_H
#define PLEAT_ARCHIVER_CODECS_CODER_LOOK_AHEAD_H

#include "archiver/pipeline/resources.h"
#include "formats/base/input.h"
#include "pleat_codec.h"

/* A look_ahead serves one input, which only moves forward. Parts may lie in its later members. */
typedef struct look_ahead look_ahead;

/* Returns NULL, for decoding in sequence, with one thread or no memory. Threads start later. */
look_ahead *look_ahead_new(resources allowed);
/* Accepts NULL. */
void look_ahead_free(look_ahead *self);

typedef struct part_source {
    const pleat_codec *codec;
    const char *entry_name; /* for the message if the plugin crashes; may be NULL */
    input *in;
    uint64_t left; /* the most that may be read, from the input's position on */
} part_source;

/* The SDK's fetch_part(), at the input's position. It reads ahead, but consumes nothing. */
bool look_ahead_fetch(look_ahead *self, const part_source *from, pleat_part *part);

#endif
