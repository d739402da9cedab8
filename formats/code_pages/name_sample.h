/* The evidence for a code page: the distinct words of an archive's names that are not ASCII. Each
 * counts once, so that a folder's name does not outweigh the files in it. */
#ifndef PLEAT_FORMATS_CODE_PAGES_NAME_SAMPLE_H
#define PLEAT_FORMATS_CODE_PAGES_NAME_SAMPLE_H

#include "formats/base/buffer.h"
#include "formats/base/wire.h"

enum { SAMPLE_HASH_BITS = 14 };

/* A zeroed sample is empty. Its owner frees `words`. */
typedef struct name_sample {
    buffer words; /* each is followed by a NUL */
    size_t count;
    /* A bit for each word's hash. The rare word that is taken for an earlier one is no loss. */
    uint8_t seen[(1 << SAMPLE_HASH_BITS) / 8];
} name_sample;

/* A full sample takes no more words, which bounds the time that judging takes. */
bool name_sample_is_full(const name_sample *sample);
bool name_sample_add(name_sample *sample, span name, failure *why);

#endif
