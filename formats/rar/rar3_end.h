/* Finds where the compressed data of a RAR 3 file ends, by passing over its codes.
 *
 * Encryption pads the data with zeros, which the data itself may end in too. libunarr reads a few
 * bytes ahead and keeps them for the next file of a solid run, so it must not be shown the padding.
 */
#ifndef PLEAT_FORMATS_RAR_RAR3_END_H
#define PLEAT_FORMATS_RAR_RAR3_END_H

#include "formats/base/input.h"

/* The sizes of the four alphabets. */
enum {
    RAR3_MAIN_SYMBOLS = 299,
    RAR3_DISTANCE_SYMBOLS = 60,
    RAR3_LOW_DISTANCE_SYMBOLS = 17,
    RAR3_LENGTH_SYMBOLS = 28,
    RAR3_ALL_SYMBOLS =
        RAR3_MAIN_SYMBOLS + RAR3_DISTANCE_SYMBOLS + RAR3_LOW_DISTANCE_SYMBOLS + RAR3_LENGTH_SYMBOLS
};

/* What one file of a solid run leaves to the next. Zero it for the first. */
typedef struct rar3_tables {
    uint8_t code_lengths[RAR3_ALL_SYMBOLS];
    unsigned low_distance_repeats; /* this many matches have no code for their low bits */
    bool are_current;              /* or else the next file begins with tables */
} rar3_tables;

/* Takes the padding off `size`. Returns false if the data is unreadable or malformed, or if a PPMd
 * block in it is followed by more than the file's end. */
bool rar3_find_end(rar3_tables *tables, input *packed, uint64_t *size);

#endif
