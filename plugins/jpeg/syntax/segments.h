/* Stepping through the marker segments of a JPEG file (T.81, B.1.1). */
#ifndef PLEAT_JPEG_SEGMENTS_H
#define PLEAT_JPEG_SEGMENTS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Table B.1. */
enum {
    MARKER_PREFIX = 0xFF, /* also a fill byte, where it stands before another */
    STUFFED_ZERO = 0x00,
    MARKER_SOF_BASELINE = 0xC0,
    MARKER_SOF_EXTENDED = 0xC1,
    MARKER_SOF_PROGRESSIVE = 0xC2,
    MARKER_DHT = 0xC4,
    MARKER_RST0 = 0xD0,
    RESTART_MARKERS = 8,
    MARKER_SOI = 0xD8,
    MARKER_EOI = 0xD9,
    MARKER_SOS = 0xDA,
    MARKER_DQT = 0xDB,
    MARKER_DRI = 0xDD,
    MARKER_APP0 = 0xE0,
    MARKER_APP15 = 0xEF,
    MARKER_COM = 0xFE,
    MARKER_SIZE = 2
};

/* A run of the file's bytes. */
typedef struct span {
    size_t start;
    size_t end;
} span;

typedef struct segment {
    unsigned marker;
    span body; /* after the length; empty for EOI */
} segment;

typedef enum segment_status { SEGMENT_FOUND, SEGMENT_CUT_SHORT, SEGMENT_INVALID } segment_status;

/* Reads the segment at the start of `rest`, and takes it off. */
segment_status next_segment(const uint8_t *file, span *rest, segment *found);

/* Whether a segment is one that has no bearing on the scans. */
static inline bool is_metadata(unsigned marker)
{
    return (marker >= MARKER_APP0 && marker <= MARKER_APP15) || marker == MARKER_COM;
}

/* Returns where the entropy-coded data at the start of `rest` ends. */
size_t end_of_scan(const uint8_t *file, span rest);

/* Returns the first place in `within` where an image may begin, or `within.end`. */
size_t find_image_start(const uint8_t *file, span within);

/* Whether `within` begins with an SOI marker and the first byte of another. */
bool is_image_start(const uint8_t *file, span within);

#endif
