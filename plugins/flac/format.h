/* The constants of the payload (docs/bitstreams/flac.md) and of the FLAC frames in it (RFC 9639).
 */
#ifndef PLEAT_FLAC_FORMAT_H
#define PLEAT_FLAC_FORMAT_H

#include <stdint.h>

/* The payload's header: where each field is. */
enum {
    HEADER_VERSION = 0,
    HEADER_CHANNELS = 1,
    HEADER_WIDTH = 2,
    HEADER_FLAGS = 3,
    HEADER_UNUSED_BITS = 4,
    HEADER_SAMPLE_COUNT = 5,
    HEADER_PREFIX_SIZE = 9,
    HEADER_CODED_PREFIX_SIZE = 13,
    HEADER_CODED_SUFFIX_SIZE = 17,
    HEADER_SIZE = 21
};

/* The header of a table of values. */
enum {
    TABLE_FIRST_INDEX = 0,
    TABLE_FIRST_VALUE = 4,
    TABLE_LEAST_GAP = 8,
    TABLE_GAP_COUNT = 12,
    TABLE_CODED_SIZE = 16,
    TABLE_HEADER_SIZE = 20
};

enum { PAYLOAD_VERSION = 1 };
enum { FLAG_BIG_ENDIAN = 1, FLAG_UNSIGNED = 2, FLAG_HAS_TABLE = 4, ALL_FLAGS = 7 };

/* RFC 9639, section 8.2. A block is the samples of one frame, and is counted per channel. */
enum {
    MAX_CHANNELS = 8,
    MIN_DEPTH = 4,
    MAX_DEPTH = 32,
    FORMAT_MIN_BLOCK = 16,
    FORMAT_MAX_BLOCK = 65535
};

/* Section 9.1.3. Lower codes are the number of independent channels, less one. */
enum { CHANNELS_LEFT_SIDE = 8, CHANNELS_SIDE_RIGHT = 9, CHANNELS_MID_SIDE = 10 };

/* Section 9.2.1. A fixed predictor adds its order to the code, and a linear one its order less 1.
 */
typedef enum subframe_type {
    SUBFRAME_CONSTANT = 0,
    SUBFRAME_VERBATIM = 1,
    SUBFRAME_FIXED = 8,
    SUBFRAME_LINEAR = 32
} subframe_type;

/* Sections 9.2.1, 9.2.5 and 9.2.6. */
enum {
    SUBFRAME_HEADER_BITS = 8,
    MAX_FIXED_ORDER = 4,
    MAX_ORDER = 32,
    PRECISION_BITS = 4,
    MAX_PRECISION = 15,
    SHIFT_BITS = 5,
    MAX_SHIFT = 15
};

/* Section 9.2.7. Rice parameters take 4 bits each, or 5, and the highest value is the escape. */
enum {
    RICE_METHOD_BITS = 2,
    PARTITION_ORDER_BITS = 4,
    NARROW_PARAMETER_BITS = 4,
    MAX_NARROW_PARAMETER = 14,
    MAX_PARAMETER = 30,
    ESCAPE_WIDTH_BITS = 5
};

/* The number of bits up to and including the highest that is set. */
static inline unsigned bit_length(uint64_t value)
{
    return value == 0 ? 0 : 64 - (unsigned)__builtin_clzll(value);
}

#endif
