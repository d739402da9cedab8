/* The input of the decoder target: a header that says how to call the codec, then the payload. */
#ifndef PLEAT_TESTS_FUZZ_INPUT_H
#define PLEAT_TESTS_FUZZ_INPUT_H

#include "pleat_codec.h"

#include <stdbool.h>
#include <string.h>

/* Where each field of the header lies. seeds.py writes the same layout. */
enum {
    INPUT_ENTRY = 0,     /* an entry_point; the next one is taken where the codec lacks it */
    INPUT_FLAGS = 1,     /* PLEAT_PIECE_* and INPUT_* bits */
    INPUT_ZIP_FLAGS = 2, /* the low byte of the general purpose bits */
    INPUT_AT_HAND = 3,   /* how many bytes a stream decoder has before its first refill */
    INPUT_RAW_SIZE = 4,  /* 32 bits, little-endian, modulo INPUT_RAW_LIMIT */
    INPUT_HEADER_SIZE = 8
};

enum {
    INPUT_PIECE_FLAGS = PLEAT_PIECE_FIRST | PLEAT_PIECE_LAST,
    INPUT_PORTABLE = 4, /* offer no instruction sets */
    INPUT_CODED_SIZE_UNKNOWN = 8,
    INPUT_RAW_SIZE_UNKNOWN = 16
};

enum { INPUT_RAW_LIMIT = 256 << 10 };

typedef enum entry_point { ENTRY_BLOCK, ENTRY_STREAM, ENTRY_PIECE, ENTRY_POINTS } entry_point;

/* The codec of the linked plugin that has this name, or NULL. */
static inline const pleat_codec *codec_named(const char *name)
{
    const pleat_codec *const *codec = pleat_plugin_v1.codecs;
    while (*codec != NULL && strcmp((*codec)->name, name) != 0)
        codec++;
    return *codec;
}

/* Asks the codec's recogniser, if it has one, about a whole file. `file` is filled in either way.
 */
static inline bool recognise_file(const pleat_codec *codec, const uint8_t *data, size_t size,
                                  pleat_file *file)
{
    *file = (pleat_file){.size = sizeof *file, .part_size = codec->block_size, .file_size = size};
    for (size_t i = 0; codec->options != NULL && codec->options[i] != NULL; i++)
        file->options[i] = codec->options[i]->default_value;
    pleat_file asked = *file;
    const size_t head_size = size < PLEAT_HEAD_SIZE ? size : PLEAT_HEAD_SIZE;
    if (codec->recogniser == NULL || !codec->recogniser->recognise(&asked, data, head_size))
        return false;
    *file = asked;
    return true;
}

#endif
